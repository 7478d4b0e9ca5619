// What is under the pointer, and where a point snaps to.

import { get, same } from "../keys.js";
import { tidy, toStep } from "../numbers.js";
import { stepOf } from "./camera.js";
import { between, contains, distance, nearestOn } from "./geometry.js";
import { sidesOf } from "./reshaping.js";

/** @import {Grip} from "./reshaping.js" */

// In pixels: how near the pointer must be to a point and to a line, and the least spacing of the grid.
const [POINT_REACH, LINE_REACH, GRID] = [9, 6, 6];
// A side has a handle for adding a point only if it is so many pixels long.
const ROOMY = 44;

/** The step that a point moves by. Without snapping it is about a pixel. @param {Camera} camera @param {boolean} snaps */
export const gridStep = (camera, snaps) => stepOf(camera, snaps ? GRID : 0.5);

/** The nearest handle in reach. Of those at one point, it is the selected shape's or else the ground's. @param {Sketch} sketch @param {Camera} camera @param {Point} point @param {Key} selected @returns {Grip | null} */
export function gripAt({ shapes }, camera, point, selected) {
  let [best, least] = [/** @type {Grip | null} */ (null), POINT_REACH / camera.scale];
  for (const shape of selectedFirst(shapes, selected)) {
    shape.handles.forEach((handle, index) => {
      const away = distance(handle, point);
      if (away < least * (1 - 1e-6)) [best, least] = [{ shape, index }, away];
    });
  }
  return best;
}

/** @param {Shape[]} shapes @param {Key} selected */
function selectedFirst(shapes, selected) {
  const chosen = shapes.filter((shape) => same(shape.entry, selected));
  return [...chosen, ...shapes.filter((shape) => !shape.absent && !chosen.includes(shape))];
}

/** The nearest line in reach. Of those that lie together, it is the last drawn. @param {Sketch} sketch @param {Camera} camera @param {Point} point */
export function lineAt({ shapes }, camera, point) {
  let [best, least] = [/** @type {Shape | null} */ (null), LINE_REACH / camera.scale];
  for (const shape of shapes) {
    const { away } =
      shape.role === "grid" ? { away: Infinity } : nearestOn(shape.outline, point, shape.closed);
    if (away < least + 0.5 / camera.scale) [best, least] = [shape, Math.min(away, least)];
  }
  return best;
}

/** The key of the layer or region at a point. @param {Sketch} sketch @param {Scene | null} scene @param {Point} point @returns {Key | null} */
export function groundAt(sketch, scene, point) {
  const inside = (/** @type {Shape} */ it) =>
    it.role === "region" && !it.absent && contains([it.outline], point);
  const region = sketch.shapes.findLast(inside);
  if (region) return region.entry;
  const part = scene?.items.find((item) => item.kind === "ground" && contains(item.rings, point));
  const key =
    part?.kind === "ground"
      ? String(part.key)
          .split(".")
          .map((it) => (/^\d+$/.test(it) ? Number(it) : it))
      : [];
  return key.length && get(sketch.data, key) ? key : null;
}

/** The middle of each side of a shape that has room for another point. @param {Sketch} sketch @param {Camera} camera @param {Shape} shape */
export function middlesOf(sketch, camera, shape) {
  return sidesOf(sketch, shape).flatMap((side) => {
    const [a, b] = [shape.handles[side], shape.handles[(side + 1) % shape.handles.length]];
    return distance(a, b) * camera.scale < ROOMY
      ? []
      : { shape, side, at: /** @type {Point} */ (between(a, b, 0.5).map(tidy)) };
  });
}

/** @param {Sketch} sketch @param {Camera} camera @param {Point} point @param {Key} selected */
export function middleAt(sketch, camera, point, selected) {
  return sketch.shapes
    .filter((shape) => same(shape.entry, selected))
    .flatMap((shape) => middlesOf(sketch, camera, shape))
    .find(({ at }) => distance(at, point) * camera.scale < POINT_REACH);
}

/**
 * Snap to a point, or else a line, or else level or plumb with a neighbour, or else the grid.
 * @param {Sketch} sketch
 * @param {Camera} camera
 * @param {Point} point
 * @param {Shape[]} moving The shapes that can't be snapped to.
 * @param {Point[]} neighbours
 * @returns {Point}
 */
export function snapped(sketch, camera, point, moving, neighbours) {
  const still = {
    ...sketch,
    shapes: sketch.shapes.filter((it) => !moving.includes(it) && it.form !== "between"),
  };
  const grip = gripAt(still, camera, point, []);
  if (grip) return /** @type {Point} */ (grip.shape.handles[grip.index].slice(0, 2));
  const step = gridStep(camera, true);
  const onGrid = /** @type {Point} */ (
    point.map((value, axis) => {
      const level = neighbours.find((each) => Math.abs(each[axis] - value) * camera.scale < LINE_REACH);
      return level ? level[axis] : toStep(value, step);
    })
  );
  const line = lineAt(still, camera, point);
  return line ? onLine(line, point, onGrid) : onGrid;
}

/** The point of a line that has a round x, or a round y if it is steep. @param {Shape} line @param {Point} point @param {Point} round @returns {Point} */
export function onLine({ outline, closed }, point, round) {
  const { segment } = nearestOn(outline, point, closed);
  const [a, b] = [outline[segment], outline[(segment + 1) % outline.length]];
  const axis = Math.abs(b[0] - a[0]) >= Math.abs(b[1] - a[1]) ? 0 : 1;
  const share = Math.min(Math.max((round[axis] - a[axis]) / (b[axis] - a[axis] || 1), 0), 1);
  return /** @type {Point} */ (between(a, b, share).map(tidy));
}
