// The edits that move, add and delete points. Shapes that share a point or a side stay joined.

import { get, isTable, same, set, startsWith } from "../keys.js";
import { tidy, toStep } from "../numbers.js";
import { distance, nearestOn, reaches } from "./geometry.js";
import { parameterOf, wallOf } from "./shapes.js";

/** @typedef {{shape: Shape, index: number}} Grip One handle of a shape. */

// Points are one if they are within this share of the drawing's size, as they are for the engine.
const ONE_POINT = 1e-7;

/** Where the file holds a key's value at the stage on show. @param {Sketch} sketch @param {Key} key @returns {Key} */
export function homeOf({ inForce }, key) {
  const setting = inForce.settings.findLast((each) => startsWith(key, each.key));
  return setting ? [...setting.home, ...key.slice(setting.key.length)] : key;
}

/** The key of a handle's x and of its y, where it has one. @param {Sketch} sketch @param {Grip} grip @returns {(Key | null)[]} */
function coordinates({ data }, { shape: { form, key }, index }) {
  if (form === "level" || form === "on-wall") return [null, key];
  if (form === "across") return [null, [...key, index]];
  if (form === "between") return [[...key, index], null];
  const arc = isTable(get(data, [...key, index])) ? ["centre"] : [];
  return [0, 1].map((axis) => (form === "point" ? [...key, axis] : [...key, index, ...arc, axis]));
}

/** The formulas that hold these handles still along x and y. One that is just a parameter moves that. @param {Sketch} sketch @param {Grip[]} grips @returns {(string | undefined)[]} */
export function locks(sketch, grips) {
  const stated = grips.map((grip) => coordinates(sketch, grip).map((key) => key && get(sketch.data, key)));
  const fixed = (/** @type {Value} */ it) => /^=/.test(it) && parameterOf(sketch.data, it) === null;
  return [0, 1].map((axis) => stated.map((each) => each[axis]).find(fixed));
}

/** @param {Sketch} sketch @param {Point} a @param {Point} b */
function coincide({ box }, a, b) {
  return distance(a, b) <= ONE_POINT * (box ? Math.max(box[2] - box[0], box[3] - box[1]) : 1);
}

/** Water that happens to meet the ground isn't fixed to it. @param {Shape} one @param {Shape} other */
function joins(one, other) {
  const free = (/** @type {Shape} */ it) =>
    it.form !== "points" || ["water", "grid", "focus"].includes(it.role);
  return one === other ? one.form === "points" : !free(one) && !free(other);
}

/** A handle, and all those at the same point. @param {Sketch} sketch @param {Grip} grip @returns {Grip[]} */
export function joined(sketch, grip) {
  const at = grip.shape.handles[grip.index];
  const others = sketch.shapes
    .filter((shape) => joins(grip.shape, shape))
    .flatMap((shape) =>
      shape.handles.flatMap((it, index) => (coincide(sketch, it, at) ? { shape, index } : [])),
    );
  return [grip, ...others.filter((other) => other.shape !== grip.shape || other.index !== grip.index)];
}

/** The edits that copy these shapes' points from their CSV files, which are never changed. @param {Sketch} sketch @param {Shape[]} shapes */
export function copied(sketch, shapes) {
  return shapes
    .filter((shape) => shape.csv)
    .map((shape) => set(homeOf(sketch, shape.key), shape.csv?.points));
}

/** A line of levels can't turn back, so its point stays between its neighbours. @param {Grip[]} grips @param {number} x */
function withinNeighbours(grips, x) {
  return grips.reduce((kept, { shape, index }) => {
    const line = shape.handles;
    if (!shape.profile || shape.form !== "points") return kept;
    const way = Math.sign(line[line.length - 1][0] - line[0][0]) || 1;
    const [low, high] = [line[index - way]?.[0] ?? -Infinity, line[index + way]?.[0] ?? Infinity];
    return low <= line[index][0] && line[index][0] <= high ? Math.min(Math.max(kept, low), high) : kept;
  }, x);
}

/** Put joined handles at a point. @param {Sketch} sketch @param {Grip[]} grips @param {Point} to @param {number} step */
export function moved(sketch, grips, to, step) {
  const { shape } = grips[0];
  /** @type {Point} */
  let target = [withinNeighbours(grips, to[0]), to[1]];
  if (shape.form === "on-wall") {
    const wall = wallOf(sketch, get(sketch.data, shape.entry).wall)?.outline ?? [];
    const { segment, share, at } = nearestOn(wall, to);
    const [start, end] = shape.key.at(-1) === "level" ? [at[1], at[1]] : reaches(wall).slice(segment);
    target = [NaN, toStep(start + share * (end - start), step)];
  }
  return placed(sketch, grips, () => target);
}

/** Move a whole shape. @param {Sketch} sketch @param {Shape} shape @param {Point} by */
export function shifted(sketch, shape, [dx, dy]) {
  const grips = shape.handles.map((_, index) => ({ shape, index }));
  const to = (/** @type {Point} */ [x, y]) =>
    /** @type {Point} */ ([dx ? tidy(x + dx) : x, dy ? tidy(y + dy) : y]);
  return placed(sketch, grips, (grip) => to(shape.handles[grip.index]));
}

/** @param {Sketch} sketch @param {Grip[]} grips @param {(grip: Grip) => Point} target @returns {Edit[]} */
function placed(sketch, grips, target) {
  const held = locks(sketch, grips);
  const edits = grips.flatMap((grip) =>
    coordinates(sketch, grip).flatMap((key, axis) => {
      const value = target(grip)[axis];
      const still = grip.shape.form !== "on-wall" && value === grip.shape.handles[grip.index][axis];
      if (!key || held[axis] || still || !Number.isFinite(value)) return [];
      const parameter = parameterOf(sketch.data, get(sketch.data, key));
      return set(homeOf(sketch, parameter === null ? key : ["parameters", parameter]), value);
    }),
  );
  const shapes = [...new Set(grips.map((grip) => grip.shape))];
  return edits.length ? [...copied(sketch, shapes), ...edits] : [];
}

/** Whether points can be added to a shape. A reinforcement is straight. @param {Shape} shape */
export const takesPoints = (shape) => shape.form === "points" && !["member", "grid"].includes(shape.role);

/** The sides of a shape that are stated as two points, each by the index of its first. @param {Sketch} sketch @param {Shape} shape */
export function sidesOf({ data }, shape) {
  const [count, stated] = [shape.handles.length, get(data, shape.key)];
  const plain = (/** @type {number} */ at) => !Array.isArray(stated) || !isTable(stated[at % count]);
  const sides = takesPoints(shape) ? [...shape.handles.keys()].slice(0, shape.closed ? count : -1) : [];
  return sides.filter((at) => plain(at) && plain(at + 1));
}

/** Add a point in a side, and in every other shape that has that side. @param {Sketch} sketch @param {Shape} own @param {number} side @param {Point} point @returns {Edit[]} */
export function inserted(sketch, own, side, point) {
  const ends = (/** @type {Shape} */ it, /** @type {number} */ at) =>
    [at, at + 1].map((n) => it.handles[n % it.handles.length]);
  const [a, b] = ends(own, side);
  const found = sketch.shapes.flatMap((shape) => {
    const at = (joins(own, shape) ? sidesOf(sketch, shape) : []).find((each) => {
      const [c, d] = ends(shape, each);
      return (
        (coincide(sketch, a, c) && coincide(sketch, b, d)) ||
        (coincide(sketch, a, d) && coincide(sketch, b, c))
      );
    });
    return at === undefined ? [] : { shape, at };
  });
  /** @type {Edit[]} */
  const edits = found.map(({ shape, at }) => ({
    do: "insert",
    key: [...homeOf(sketch, shape.key), at + 1],
    value: point,
  }));
  return [
    ...copied(
      sketch,
      found.map((each) => each.shape),
    ),
    ...edits,
  ];
}

/** Delete a point, and the same from any shape with the same two sides at it. It is null if too few would be left. @param {Sketch} sketch @param {Grip} grip @returns {Edit[] | null} */
export function deleted(sketch, grip) {
  const spare = (/** @type {Shape} */ it) => it.form === "points" && it.handles.length > (it.closed ? 3 : 2);
  if (!spare(grip.shape)) return null;
  const beside = (/** @type {Grip} */ { shape: { handles, closed }, index }) =>
    [index - 1, index + 1]
      .map((at) => handles[closed ? (at + handles.length) % handles.length : at])
      .filter(Boolean);
  const alike = (/** @type {Grip} */ other) =>
    !same(other.shape.key, grip.shape.key) &&
    spare(other.shape) &&
    beside(other).filter((a) => beside(grip).some((b) => coincide(sketch, a, b))).length === 2;
  const grips = [grip, ...joined(sketch, grip).filter(alike)];
  const edits = grips.map(({ shape, index }) => set([...homeOf(sketch, shape.key), index], undefined));
  return [
    ...copied(
      sketch,
      grips.map((each) => each.shape),
    ),
    ...edits,
  ];
}
