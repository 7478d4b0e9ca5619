// A solid's shapes in each of its three views. Those that a file states are in (x, y), or in (x, z) for a plan.

import { get, isTable, same } from "../keys.js";
import { boxOf, isFinitePoint } from "./geometry.js";
import { numberOf, stretch } from "./shapes.js";

/** The coordinates that run across and up each view. */
export const AXES = { x: "zy", y: "xz", z: "xy" };

/** @param {Side} side @param {Sketch} stated @returns {Sketch} */
export function seenFrom(side, stated) {
  if (!isTable(stated.data.solid)) return { ...stated, side };
  const section = inSection(stated);
  if (side === "z") return section;
  const [left, bottom, right, top] = section.box ?? [0, 0, 1, 1];
  const width = numberOf(stated, stated.data.solid.width);
  const far = width > 0 ? width : right - left;
  if (side === "x") return { ...stated, side, shapes: [], box: [0, bottom, far, top] };
  return { ...stated, side, shapes: inPlan(stated, [left, 0, right, width]), box: [left, 0, right, far] };
}

/** @param {Box} box @returns {Point[]} */
export const cornersOf = ([left, bottom, right, top]) =>
  /** @type {Point[]} */ ([
    [left, bottom],
    [right, bottom],
    [right, top],
    [left, top],
  ]).filter(isFinitePoint);

/** The stretch of z that a shape's entry is limited to. @param {Sketch} sketch @param {Shape} shape @returns {Point | undefined} */
function spanOf(sketch, { role, outline, entry }) {
  const [box, across] = [boxOf([outline]), get(sketch.data, [...entry, "across"])];
  if (role === "plan") return box ? [box[1], box[3]] : undefined;
  return Array.isArray(across) ? [numberOf(sketch, across[0]), numberOf(sketch, across[1])] : undefined;
}

/** What has a plan is seen from the side. A region's top and bottom can be dragged there. @param {Sketch} stated @returns {Sketch} */
function inSection(stated) {
  const spanned = stated.shapes.map((shape) => ({ ...shape, span: spanOf(stated, shape) }));
  const ground = spanned.flatMap((shape) =>
    shape.role === "plan" && shape.key[0] === "regions" ? upright(stated, shape) : shape,
  );
  const sketch = { ...stated, shapes: ground.filter((shape) => shape.role !== "plan") };
  const shapes = ground.map((shape) => {
    const box = boxOf([shape.outline]);
    if (!box || !(shape.role === "plan" || shape.form === "between")) return shape;
    const [near, far] = shape.span ?? [NaN, NaN];
    const onTop = stretch(sketch, [box[0], box[2]], (near + far) / 2);
    /** @type {Shape} */
    const laid = { ...shape, ...onTop, form: "between", closed: false };
    laid.outline = laid.outline.filter(isFinitePoint);
    return shape.role === "plan" ? { ...laid, role: "load", handles: [] } : laid;
  });
  const bounded = shapes.filter((shape) => !shape.profile || shape.role === "surface");
  return { ...stated, shapes, box: boxOf(bounded.map((shape) => shape.outline)) };
}

/** @param {Sketch} sketch @param {Shape} plan @returns {Shape[]} */
function upright(sketch, plan) {
  const [left, , right] = boxOf([plan.outline]) ?? [NaN, 0, NaN];
  const level = (/** @type {string} */ end) => numberOf(sketch, get(sketch.data, [...plan.entry, end]));
  const outline = cornersOf([left, level("bottom"), right, level("top")]);
  return ["bottom", "top"].map((end, at) => ({
    ...plan,
    key: [...plan.entry, end],
    role: at ? "region" : "handle",
    form: "level",
    outline,
    handles: outline.length === 4 ? [[(left + right) / 2, level(end)]] : [],
  }));
}

/** Each plan, each load's stretch, each `across`, and the width. @param {Sketch} stated @param {Box} whole @returns {Shape[]} */
function inPlan(stated, whole) {
  const [left, , right, width] = whole;
  /** @type {Shape} */
  const far = {
    ...{ key: ["solid", "width"], entry: ["solid"], role: "width", form: "level", colour: "#222222" },
    ...{ closed: false, profile: false, absent: "" },
    outline: cornersOf([left, NaN, right, width]),
    handles: cornersOf([left, NaN, right, width]),
  };
  const placed = stated.shapes.flatMap((shape) => {
    if (shape.role === "plan") return { ...shape, role: shape.key[0] === "loads" ? "load" : "region" };
    const [box, span] = [boxOf([shape.outline]), spanOf(stated, shape)];
    if (!box || shape.role === "hole" || !(span || shape.role === "load")) return [];
    const [[near, last], x] = [span ?? [0, width], (box[0] + box[2]) / 2];
    const patch = {
      ...shape,
      closed: true,
      csv: undefined,
      outline: cornersOf([box[0], near, box[2], last]),
    };
    /** @type {Shape[]} */
    const grips = [];
    const [z, key] = [(near + last) / 2, [...shape.entry, "across"]];
    if (span) grips.push({ ...patch, key, form: "across", handles: span.map((end) => [x, end]) });
    if (shape.form === "between") grips.push({ ...patch, handles: [0, 2].map((end) => [box[end], z]) });
    if (!grips.length) grips.push({ ...patch, form: "across", handles: [] });
    return grips.map((each, at) => (at ? { ...each, role: "handle" } : each));
  });
  return [far, ...placed];
}

/** Whether an entry can be limited to a stretch of z. @param {Sketch} sketch @param {Key} entry */
export const takesAcross = ({ data }, entry) =>
  ["regions", "loads", "supports"].some((list) => same(entry.slice(0, -1), [list])) &&
  !get(data, [...entry, "plan"]);
