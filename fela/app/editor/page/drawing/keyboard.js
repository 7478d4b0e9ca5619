// The keys of the drawing, which can do all that the pointer can.

import { tidy } from "../numbers.js";
import { state, update } from "../state.js";
import {
  deleteSelected,
  finishDrawing,
  insertPoint,
  nudge,
  selectedGrip,
  stepPoint,
  useTool,
} from "./actions.js";
import { panned, zoomed } from "./camera.js";
import { sketch } from "./current.js";
import { gridStep } from "./finding.js";
import { between } from "./geometry.js";
import { cancelDrag } from "./pointer.js";
import { sidesOf } from "./reshaping.js";
import { fit, look, viewport } from "./viewport.js";

/** @type {Record<string, Point>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const PAN_PIXELS = 60;

/** @param {number} ratio */
export function zoom(ratio) {
  const { camera } = viewport;
  look(zoomed(camera, [camera.width / 2, camera.height / 2], ratio));
}

function splitSide() {
  const grip = selectedGrip();
  if (!grip) return;
  const { shape, index } = grip;
  const side = [index, index - 1].find((each) => sidesOf(sketch(), shape).includes(each));
  if (side === undefined) return;
  const [x, y] = between(shape.handles[side], shape.handles[(side + 1) % shape.handles.length], 0.5);
  insertPoint(shape, side, [tidy(x), tidy(y)]);
}

const erase = () => (state.tool ? update({ drawn: state.drawn.slice(0, -1) }) : deleteSelected());

/** @type {Record<string, () => unknown>} */
const KEYS = {
  Escape: () => cancelDrag() || useTool(null),
  Enter: finishDrawing,
  Backspace: erase,
  Delete: erase,
  Insert: splitSide,
  a: splitSide,
  n: () => stepPoint(1),
  p: () => stepPoint(-1),
  f: fit,
  "+": () => zoom(1.25),
  "=": () => zoom(1.25),
  "-": () => zoom(0.8),
};

/** @param {KeyboardEvent} event */
export function onkeydown(event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const [way, { camera }] = [ARROWS[event.key], viewport];
  if (state.tool && /^[-\d.@]$/.test(event.key)) return document.getElementById("typed-point")?.focus();
  if (way) {
    viewport.follows = false;
    const step = gridStep(camera, state.snaps) * (event.shiftKey ? 10 : 1);
    if (!nudge([way[0], way[1] * camera.up], step))
      look(panned(camera, [-way[0] * PAN_PIXELS, way[1] * PAN_PIXELS]));
  } else if (KEYS[event.key]) KEYS[event.key]();
  else return;
  event.preventDefault();
}
