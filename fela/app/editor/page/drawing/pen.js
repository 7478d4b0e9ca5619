// Drawing on a canvas in the problem's coordinates, with widths and sizes in pixels.

import { toPixel } from "./camera.js";

export const PAPER = "#fcfcfb";
/** @type {Record<string, number[]>} */
const DASHES = { "-": [], "--": [7, 4], ":": [2, 3], "-.": [9, 3, 2, 3] };
/** Each marker's corners, and the angle of the first in turns. @type {Record<string, number[]>} */
const MARKERS = { s: [4, 1 / 8], D: [4, 0], "^": [3, -1 / 4] };

const ARROWHEAD = 6.5;

export class Pen {
  /** Start a canvas afresh, sharp on any screen. @param {HTMLCanvasElement} canvas @param {Camera} camera */
  constructor(canvas, camera) {
    const [width, height] = [camera.width, camera.height].map((side) => Math.round(side * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    this.camera = camera;
    this.context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d", { alpha: false }));
    this.context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    Object.assign(this.context, { lineJoin: "round", fillStyle: PAPER });
    this.context.fillRect(0, 0, camera.width, camera.height);
  }

  /** A point within a pixel of the last is left out, which keeps a long survey quick. @param {Point[][]} lines */
  path(lines, closed = false) {
    const path = new Path2D();
    for (const line of lines) {
      let [lastX, lastY] = [NaN, NaN];
      line.forEach((point, at) => {
        const [x, y] = toPixel(this.camera, point);
        if (Math.abs(x - lastX) < 1 && Math.abs(y - lastY) < 1 && at < line.length - 1) return;
        path[at ? "lineTo" : "moveTo"](x, y);
        [lastX, lastY] = [x, y];
      });
      if (closed) path.closePath();
    }
    return path;
  }

  /** @param {Point[][]} rings @param {string} colour */
  fill(rings, colour) {
    this.context.fillStyle = colour;
    this.context.fill(this.path(rings, true), "evenodd");
  }

  /** @param {Point[][]} lines @param {string} colour @param {number} width */
  stroke(lines, colour, width, dash = "-", closed = false) {
    Object.assign(this.context, { strokeStyle: colour, lineWidth: width });
    this.context.setLineDash(DASHES[dash] ?? []);
    this.context.stroke(this.path(lines, closed));
    this.context.setLineDash([]);
  }

  /** @param {Point[]} points @param {number} radius @param {string} edge @param {string} face */
  marks(points, radius, edge, face, marker = "o", width = 1.2) {
    const [path, [corners, first] = [0, 0]] = [new Path2D(), MARKERS[marker]];
    for (const point of points) {
      const [x, y] = toPixel(this.camera, point);
      path.moveTo(x + radius * Math.cos(2 * Math.PI * first), y + radius * Math.sin(2 * Math.PI * first));
      for (let corner = 1; corner <= corners; corner++) {
        const angle = 2 * Math.PI * (first + corner / corners);
        path.lineTo(x + radius * Math.cos(angle), y + radius * Math.sin(angle));
      }
      if (!corners) path.arc(x, y, radius, 0, 2 * Math.PI);
    }
    Object.assign(this.context, { fillStyle: face, strokeStyle: edge, lineWidth: width });
    this.context.fill(path);
    this.context.stroke(path);
  }

  /** @param {Point[]} tails @param {Point[]} heads @param {string} colour @param {number} width */
  arrows(tails, heads, colour, width) {
    const lines = heads.flatMap((head, at) => {
      const [dx, dy] = [tails[at][0] - head[0], tails[at][1] - head[1]];
      const share = Math.min(0.4, ARROWHEAD / (Math.hypot(dx, dy) * this.camera.scale));
      /** @param {number} side @returns {Point} */
      const barb = (side) => [head[0] + share * (dx - side * dy), head[1] + share * (dy + side * dx)];
      return [
        [tails[at], head],
        [barb(0.4), head, barb(-0.4)],
      ];
    });
    this.stroke(lines, colour, width);
  }

  /** @param {Point[][]} rings @param {string} colour */
  hatch(rings, colour) {
    const { context, camera } = this;
    this.within(rings, () => {
      context.beginPath();
      for (let x = -camera.height; x < camera.width; x += 7) {
        context.moveTo(x, camera.height);
        context.lineTo(x + camera.height, 0);
      }
      Object.assign(context, { strokeStyle: colour, lineWidth: 0.8 }).stroke();
    });
    this.stroke(rings, colour, 1, "-", true);
  }

  /** @param {Point[][]} rings @param {() => void} draw */
  within(rings, draw) {
    this.context.save();
    this.context.clip(this.path(rings, true), "evenodd");
    draw();
    this.context.restore();
  }

  /** @param {number} share @param {() => void} draw */
  faintly(share, draw) {
    const before = this.context.globalAlpha;
    this.context.globalAlpha = before * share;
    draw();
    this.context.globalAlpha = before;
  }

  /** Words with a pale edge, so that they can be read on anything. @param {string} words @param {Point} pixel @param {string} colour */
  text(words, [x, y], colour, align = "center", size = 11) {
    const font = `${size}px system-ui, sans-serif`;
    Object.assign(this.context, { font, textAlign: align, textBaseline: "middle", lineWidth: 3 });
    Object.assign(this.context, { strokeStyle: PAPER, fillStyle: colour }).strokeText(words, x, y);
    this.context.fillText(words, x, y);
  }
}
