// The canvas's camera and pointer. They change with every movement, so they repaint only the canvas.

import { isSolid } from "../state.js";
import { fitted } from "./camera.js";
import { anyScene, sketch } from "./current.js";

// The pixels that are left round the model, for the scales and the loads.
const MARGIN = 46;

export const viewport = {
  /** @type {Camera} */
  camera: { x: 0, y: 0, scale: 10, width: 1, height: 1, up: 1 },
  /** Whether the camera follows the model, as it does until the user does anything in the drawing. */
  follows: true,
  /** The point under the pointer, and where a click would put one. @type {Point | null} */
  pointer: null,
  /** @type {Point | null} */
  target: null,
  paint: () => {},
};

let due = false;

export function repaint() {
  if (due) return;
  due = true;
  requestAnimationFrame(() => {
    due = false;
    viewport.paint();
  });
}

/** @param {Camera} camera */
export function look(camera) {
  Object.assign(viewport, { camera, follows: false });
  repaint();
}

/** The camera that shows the whole model. A mesh file's ground has no shapes, only a scene. @param {number} width @param {number} height */
export function whole(width, height) {
  const { box, data, side } = sketch();
  const meshed = data.mesh?.file && anyScene()?.box;
  const margin = meshed && !isSolid() ? 20 : MARGIN;
  return fitted(meshed || box || [0, -10, 40, 10], width, height, margin, side === "y" ? -1 : 1);
}

export function fit() {
  viewport.follows = true;
  repaint();
}
