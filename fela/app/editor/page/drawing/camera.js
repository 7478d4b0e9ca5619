// The map between the problem's coordinates and the canvas's pixels, which is the same along x and y.

import { niceStep } from "../numbers.js";

/** @param {Camera} camera @param {Point} point @returns {Point} */
export const toPixel = (camera, [x, y]) => [
  camera.width / 2 + (x - camera.x) * camera.scale,
  camera.height / 2 - (y - camera.y) * camera.scale * camera.up,
];

/** @param {Camera} camera @param {Point} pixel @returns {Point} */
export const toWorld = (camera, [x, y]) => [
  camera.x + (x - camera.width / 2) / camera.scale,
  camera.y - (camera.up * (y - camera.height / 2)) / camera.scale,
];

/** @param {Box} box @param {number} width @param {number} height @param {number} margin @returns {Camera} */
export function fitted([left, bottom, right, top], width, height, margin, up = 1) {
  const scale = Math.min((width - 2 * margin) / (right - left), (height - 2 * margin) / (top - bottom));
  return { x: (left + right) / 2, y: (bottom + top) / 2, scale: limited(scale), width, height, up };
}

/** Zoom about a pixel, which keeps its point. @param {Camera} camera @param {Point} pixel @param {number} ratio @returns {Camera} */
export function zoomed(camera, pixel, ratio) {
  const [x, y] = toWorld(camera, pixel);
  const scale = limited(camera.scale * ratio);
  const share = camera.scale / scale;
  return { ...camera, scale, x: x + (camera.x - x) * share, y: y + (camera.y - y) * share };
}

/** @param {Camera} camera @param {Point} pixels @returns {Camera} */
export const panned = (camera, [dx, dy]) => ({
  ...camera,
  x: camera.x - dx / camera.scale,
  y: camera.y + (camera.up * dy) / camera.scale,
});

/** The round length that is a little over so many pixels. @param {Camera} camera @param {number} pixels */
export const stepOf = (camera, pixels) => niceStep(pixels / camera.scale);

// From kilometres in millimetres to millimetres in metres, with room to spare.
const limited = (/** @type {number} */ scale) => Math.min(Math.max(scale, 1e-6), 1e8) || 1;
