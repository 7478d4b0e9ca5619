// Painting a result over the model, and reading its value at a point.

import { shown } from "../numbers.js";
import { toPixel, toWorld } from "./camera.js";
import { distance, nearestOn } from "./geometry.js";
import { Raster } from "./raster.js";
import { repaint } from "./viewport.js";

/** @import {Pen} from "./pen.js" */

// In pixels: the spacing of arrows, the height of the tallest diagram, and how near one must be to be read.
const [ARROW_SPACING, DIAGRAM_HEIGHT, DIAGRAM_REACH] = [24, 70, 40];
// While the camera moves the last pixels are stretched, and they are made afresh once it has rested so long.
const REST_MS = 90;
// A mechanism that is under so many pixels across is ringed, or it would be missed.
const SPECK = 36;
const DIAGRAM = "#6a3d9a";
/** @type {{raster: Raster, tails: Point[], heads: Point[]} | null} */
let made = null;
let resting = 0;

/** @param {Field} field @param {Camera} camera */
function make(field, camera) {
  const raster = new Raster(field, camera, field.logarithmic);
  return (made = { raster, ...arrowsOf(raster) });
}

/** Arrows on a grid wherever the ground or the water moves. The fastest few are cut short. @param {Raster} raster */
function arrowsOf(raster) {
  const { camera, field } = raster;
  const found = [];
  for (let x = ARROW_SPACING / 2; field.arrows && x < camera.width; x += ARROW_SPACING) {
    for (let y = ARROW_SPACING / 2; y < camera.height; y += ARROW_SPACING) {
      const at = toWorld(camera, [x, y]);
      const [dx, dy] = raster.at(field.arrows, at, 2) ?? [0, 0];
      if (Math.hypot(dx, dy) > field.least_arrow) found.push({ at, dx, dy, size: Math.hypot(dx, dy) });
    }
  }
  const fast = found.map((each) => each.size).sort((a, b) => a - b)[Math.floor(0.9 * found.length)];
  const seen = found.filter(({ size }) => size > 0.1 * fast);
  const ends = (/** @type {number} */ way) =>
    seen.map(({ at, dx, dy, size }) => {
      const half = (0.42 * way * ARROW_SPACING) / camera.scale / Math.max(size, fast);
      return /** @type {Point} */ ([at[0] + half * dx, at[1] + half * dy]);
    });
  return { tails: ends(-1), heads: ends(1) };
}

/** @param {Pen} pen @param {Field} field */
export function paintField(pen, field) {
  const { camera, context } = pen;
  const { raster, tails, heads } = made?.raster.field === field ? made : make(field, camera);
  if (JSON.stringify(raster.camera) !== JSON.stringify(camera)) {
    clearTimeout(resting);
    resting = setTimeout(() => (make(field, camera), repaint()), REST_MS);
  }
  const [left, top] = toPixel(camera, toWorld(raster.camera, [0, 0]));
  const ratio = camera.scale / raster.camera.scale;
  context.drawImage(raster.canvas, left, top, raster.camera.width * ratio, raster.camera.height * ratio);
  // White keeps an arrow in sight on the darkest colours.
  pen.faintly(0.55, () => pen.arrows(tails, heads, "white", 2.6));
  pen.arrows(tails, heads, "#2b2b2b", 0.9);
  if (field.moving) ringIfSmall(pen, field.moving);
  if (field.held.length) pen.hatch(field.held, "#c0157f");
}

/** @param {Pen} pen @param {Box} box */
function ringIfSmall(pen, [left, bottom, right, top]) {
  if (Math.hypot(right - left, top - bottom) * pen.camera.scale > SPECK) return;
  pen.marks([[(left + right) / 2, (bottom + top) / 2]], SPECK / 2 + 4, DIAGRAM, "transparent", "o", 2);
}

/** @param {Pen} pen @param {Diagram[]} diagrams */
export function paintDiagrams(pen, diagrams) {
  const largest = (/** @type {number[]} */ values) =>
    values.reduce((most, it) => Math.max(most, Math.abs(it)), 0);
  const most = largest(diagrams.map(({ values }) => largest(values)));
  // A row of members must leave room for each other's diagrams.
  const height = DIAGRAM_HEIGHT / Math.sqrt(diagrams.length) / pen.camera.scale / (most || 1);
  for (const { points, values } of diagrams) {
    const tips = points.map((point, at) => {
      const ahead = points.slice(at + 1, at + 3).find((each) => distance(each, point) > 0);
      const [a, b] = ahead ? [point, ahead] : [points[Math.max(at - 1, 0)], point];
      const reach = (values[at] * height) / (distance(a, b) || 1);
      return /** @type {Point} */ ([point[0] + reach * (b[1] - a[1]), point[1] - reach * (b[0] - a[0])]);
    });
    pen.faintly(0.3, () => pen.fill([[...points, ...tips.toReversed()]], DIAGRAM));
    pen.stroke([tips], DIAGRAM, 1.4);
    const peak = values.findIndex((value) => Math.abs(value) === largest(values));
    if (diagrams.length <= 6 && Math.abs(values[peak]) > 1e-3 * most) {
      const [x, y] = toPixel(pen.camera, tips[peak]);
      pen.text(shown(values[peak]), [x, y - 9], DIAGRAM, "center", 12);
    }
  }
}

/** The words for a view's value at a point, if it has one there. @param {View} view @param {Camera} camera @param {Point} point */
export function valueAt(view, camera, point) {
  if (view.field) {
    const [value] = (made?.raster.field === view.field && made.raster.at(view.field.values, point)) || [NaN];
    return Number.isFinite(value) ? `${shown(value)} ${view.unit}`.trim() : "";
  }
  const near = (view.diagrams ?? []).map((diagram) => ({ ...diagram, ...nearestOn(diagram.points, point) }));
  const [nearest] = near
    .filter(({ away }) => away * camera.scale < DIAGRAM_REACH)
    .sort((a, b) => a.away - b.away);
  if (!nearest) return "";
  const { name, values, segment, share, unit } = nearest;
  return `${name}: ${shown(values[segment] + share * (values[segment + 1] - values[segment]))} ${unit}`.trim();
}
