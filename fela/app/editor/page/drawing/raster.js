// A field as pixels. Each pixel remembers its triangle, which gives the value under the pointer at once.

import { toPixel } from "./camera.js";

export class Raster {
  /** @param {Field} field @param {Camera} camera @param {boolean} fades Whether the least values let the ground show. */
  constructor(field, camera, fades) {
    this.field = field;
    this.camera = camera;
    this.density = Math.min(devicePixelRatio, 2);
    const [width, height] = [camera.width, camera.height].map((side) =>
      Math.max(Math.round(side * this.density), 1),
    );
    this.image = new ImageData(width, height);
    this.owners = new Int32Array(width * height).fill(-1);
    const [left, top] = toPixel(camera, field.origin);
    this.pixels = Float64Array.from(field.points, (value, at) =>
      at % 2
        ? (top - value * camera.scale * camera.up) * this.density - 0.5
        : (left + value * camera.scale) * this.density - 0.5,
    );
    const [paint, colourOf] = [new Uint32Array(this.image.data.buffer), colouring(field, fades)];
    for (let first = 0; first < field.triangles.length; first += 3) this.#fill(first, paint, colourOf);
    this.canvas = new OffscreenCanvas(width, height);
    this.canvas.getContext("2d")?.putImageData(this.image, 0, 0);
  }

  /** Fill a triangle a row at a time, between the two sides that the row crosses. @param {number} first @param {Uint32Array} paint @param {(value: number) => number} colourOf */
  #fill(first, paint, colourOf) {
    const { pixels, owners } = this;
    const { triangles, values } = this.field;
    const { width, height } = this.image;
    const ys = (/** @type {number} */ corner) => pixels[2 * triangles[first + corner] + 1];
    const last = Math.min(Math.ceil(Math.max(ys(0), ys(1), ys(2))), height);
    for (let row = Math.max(Math.ceil(Math.min(ys(0), ys(1), ys(2))), 0); row < last; row++) {
      let start = Infinity,
        end = -Infinity,
        atStart = 0,
        atEnd = 0;
      for (let side = 0; side < 3; side++) {
        const a = triangles[first + side],
          b = triangles[first + ((side + 1) % 3)];
        if (pixels[2 * a + 1] <= row === pixels[2 * b + 1] <= row) continue;
        const share = (row - pixels[2 * a + 1]) / (pixels[2 * b + 1] - pixels[2 * a + 1]);
        const x = pixels[2 * a] + share * (pixels[2 * b] - pixels[2 * a]);
        const value = values[a] + share * (values[b] - values[a]);
        if (x < start) ((start = x), (atStart = value));
        if (x > end) ((end = x), (atEnd = value));
      }
      for (let column = Math.max(Math.ceil(start), 0); column < Math.min(end, width); column++) {
        paint[row * width + column] = colourOf(
          atStart + ((column - start) * (atEnd - atStart)) / (end - start),
        );
        owners[row * width + column] = first;
      }
    }
  }

  /** Some values at a point, with so many components to each of the field's points. Outside it is null. @param {Float32Array} values @param {Point} point */
  at(values, point, components = 1) {
    const [x, y] = toPixel(this.camera, point).map((each) => each * this.density - 0.5);
    const [column, { width }] = [Math.round(x), this.image];
    const first = column >= 0 && column < width ? (this.owners[Math.round(y) * width + column] ?? -1) : -1;
    if (first < 0) return null;
    const corners = [...this.field.triangles.subarray(first, first + 3)];
    const [xs, ys] = [0, 1].map((axis) => corners.map((it) => this.pixels[2 * it + axis] - (axis ? y : x)));
    const areas = [0, 1, 2].map(
      (it) => xs[(it + 1) % 3] * ys[(it + 2) % 3] - xs[(it + 2) % 3] * ys[(it + 1) % 3],
    );
    // The pixel's middle is in the triangle, but the point may be just outside.
    const weights = areas.map((area) => Math.max(area / (areas[0] + areas[1] + areas[2]), 0));
    const sum = (/** @type {(corner: number) => number} */ of) =>
      corners.reduce((total, it, n) => total + weights[n] * of(it), 0);
    return Array.from(
      { length: components },
      (_, part) => sum((it) => values[components * it + part]) / sum(() => 1),
    );
  }
}

/** The colour of a value, as a pixel's four bytes. @param {Field} field @param {boolean} fades */
function colouring({ colours, limits: [low, high], logarithmic }, fades) {
  const bytes = colours.flatMap((colour, at) => [
    ...[1, 3, 5].map((start) => parseInt(colour.slice(start, start + 2), 16)),
    fades ? (255 * 5 * at) / colours.length : 255,
  ]);
  const [table, count] = [new Uint32Array(Uint8ClampedArray.from(bytes).buffer), colours.length];
  const span = logarithmic ? Math.log(high / low) : high - low;
  return (/** @type {number} */ value) => {
    const share = (logarithmic ? Math.log(Math.max(value, low) / low) : value - low) / span;
    return Number.isNaN(share) ? 0 : table[Math.min(Math.max(Math.floor(share * count), 0), count - 1)];
  };
}
