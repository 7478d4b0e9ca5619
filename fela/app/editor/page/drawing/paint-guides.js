// Painting what helps to edit: the grid and its scales, handles, the line being drawn, and faults.

import { same } from "../keys.js";
import { shown, toStep } from "../numbers.js";
import { faultsAt, state } from "../state.js";
import { selectedGrip } from "./actions.js";
import { stepOf, toPixel, toWorld } from "./camera.js";
import { middlesOf } from "./finding.js";
import { distance } from "./geometry.js";
import { viewport } from "./viewport.js";

/** @import {Pen} from "./pen.js" */

const [ACCENT, FAULT, QUIET] = ["#1479b8", "#c62828", "#68727c"];
// Handles closer than so many pixels would hide their line, so only some are drawn until it is zoomed.
const CROWDED = 9;

/** The round values of x and of y that are in view. @param {Camera} camera */
function ticks(camera) {
  const step = stepOf(camera, 70);
  const [bottom, top] = camera.up > 0 ? [camera.height, 0] : [0, camera.height];
  const [low, high] = [toWorld(camera, [0, bottom]), toWorld(camera, [camera.width, top])];
  const values = [0, 1].map((axis) => {
    const first = Math.ceil(low[axis] / step);
    return Array.from({ length: Math.floor(high[axis] / step) - first + 1 }, (_, at) =>
      toStep((first + at) * step, step),
    );
  });
  return { low, high, xs: values[0], ys: values[1] };
}

/** @param {Pen} pen */
export function paintGrid(pen) {
  const { low, high, xs, ys } = ticks(pen.camera);
  /** @type {Point[][]} */
  const lines = [];
  for (const x of xs)
    lines.push([
      [x, low[1]],
      [x, high[1]],
    ]);
  for (const y of ys)
    lines.push([
      [low[0], y],
      [high[0], y],
    ]);
  pen.stroke(lines, "#e9ebed", 1);
}

/** @param {Pen} pen */
export function paintScales(pen) {
  const { camera } = pen;
  const { xs, ys } = ticks(camera);
  for (const x of xs) pen.text(shown(x, 12), [toPixel(camera, [x, 0])[0], camera.height - 9], QUIET);
  for (const y of ys) {
    const row = toPixel(camera, [0, y])[1];
    if (row < camera.height - 22) pen.text(shown(y, 12), [5, row], QUIET, "left");
  }
}

/** @param {Camera} camera @param {Point[]} handles */
function uncrowded(camera, handles) {
  /** @type {Point | undefined} */
  let last;
  const reach = Math.hypot(camera.width, camera.height) / 2 / camera.scale;
  const apart = (/** @type {Point} */ a, /** @type {Point | undefined} */ b) =>
    !b || distance(a, b) * camera.scale >= CROWDED;
  return handles.filter((handle, at) => {
    const clear = distance(handle, [camera.x, camera.y]) < reach && apart(handle, last);
    if (clear) last = handle;
    return (
      clear && (handles.length < 200 || apart(handle, handles[at + 1]) || apart(handle, handles[at - 1]))
    );
  });
}

/** @param {Pen} pen @param {Sketch} sketch */
export function paintHandles(pen, sketch) {
  const chosen = sketch.shapes.filter((shape) => same(shape.entry, state.selected));
  for (const shape of sketch.shapes.filter((each) => !chosen.includes(each))) {
    if (shape.absent) pen.stroke([shape.outline], "#9aa3ab", 1, ":", shape.closed);
    else pen.marks(uncrowded(pen.camera, shape.handles), 2.6, QUIET, "white", "o", 1);
  }
  for (const shape of chosen) {
    if (shape.role !== "grid")
      pen.stroke([shape.outline], ACCENT, 2, shape.absent ? "--" : "-", shape.closed);
    const middles = state.preview.length ? [] : middlesOf(sketch, pen.camera, shape);
    pen.marks(
      middles.map((each) => each.at),
      3.4,
      ACCENT,
      "#cfe6f5",
      "D",
      1,
    );
    pen.marks(uncrowded(pen.camera, shape.handles), 4.2, ACCENT, "white", "o", 1.6);
  }
  const grip = selectedGrip();
  if (grip) pen.marks([grip.shape.handles[grip.index]], 5, "white", ACCENT, "o", 1.6);
}

/** @param {Pen} pen */
export function paintDrawn(pen) {
  const [{ tool, drawn }, { target }] = [state, viewport];
  if (!tool) return;
  pen.stroke([target ? [...drawn, target] : drawn], ACCENT, 1.8, "-", tool.closed);
  pen.marks(drawn, 3.5, ACCENT, "white");
  if (target) pen.marks([target], 5.5, ACCENT, "transparent", "s", 1.6);
}

/** Mark each shape that is at fault, and ring each place that a fault names. @param {Pen} pen @param {Sketch} sketch */
export function paintFaults(pen, { shapes }) {
  if (state.preview.length) return;
  for (const shape of shapes) {
    const keys = [shape.entry.join(".").toLowerCase(), shape.key.join(".").toLowerCase()];
    const listed = typeof shape.entry.at(-1) === "number";
    if (faultsAt(shape.entry).some((it) => listed || it.key === keys[0] || it.key.startsWith(keys[1]))) {
      pen.faintly(0.4, () => pen.stroke([shape.outline], FAULT, 7, "-", shape.closed));
      if (shape.outline.length === 1) pen.marks(shape.outline, 9, FAULT, "transparent", "o", 2);
    }
  }
  pen.marks(
    state.faults.flatMap((fault) => fault.places),
    12,
    FAULT,
    "#c6282822",
    "o",
    2,
  );
}
