// The shapes that a file states, at one stage. They need no valid problem, so a faulty one can still be mended by hand.

import { applied, get, isTable, listOf, set, tableOf } from "../keys.js";
import { boxOf, isFinitePoint, pointWhere, reaches, topAt } from "./geometry.js";

const [INK, BLUE, GREEN] = ["#222222", "#0072b2", "#1b7837"];
/** Each key that holds geometry, with * for an index: its role, its colour, and whether it is a ring or a profile. */
const PLACED = [
  ["section.surface", "surface", INK, "profile"],
  ["section.bottom", "bottom", INK],
  ["section.layers.*.top", "layer", INK, "profile"],
  ["regions.*.polygon", "region", INK, "ring"],
  ["regions.*.holes.*", "hole", INK, "ring"],
  ["analysis.focus", "focus", "#c0157f", "ring"],
  ["supports.*.path", "support", INK],
  ["water.table", "water", BLUE, "profile"],
  ["water.drawdown_from", "water", BLUE, "profile"],
  ["water.heads.*.line", "water", BLUE, "profile"],
  ["water.heads.*.along", "water", BLUE, "profile"],
  ["water.grid", "grid", BLUE],
  ["seepage.boundaries.*.path", "seepage", BLUE],
  ["drains.*.path", "seepage", "#1b9e77"],
  ["drains.*.polygon", "seepage", "#1b9e77", "ring"],
  ["piezometers.*.at", "seepage", BLUE],
  ["joints.*.path", "joint", "#b35806"],
  ["walls.*.path", "wall", INK],
  ["reinforcements.*.path", "member", GREEN],
  ["loads.*.path", "load", "#d55e00"],
  ["loads.*.at", "load", "#d55e00"],
  ["loads.*.between", "load", "#d55e00"],
  ["seepage.boundaries.*.between", "seepage", BLUE],
  ...["height", "level"].flatMap((way) => [
    [`ties.*.${way}`, "tie", "#009e73"],
    [`loads.*.${way}`, "load", "#d55e00"],
  ]),
  ["regions.*.plan", "plan", INK, "ring"],
  ["loads.*.plan", "plan", "#d55e00", "ring"],
];
/** @type {Record<string, Shape["form"]>} */
const FORMS = { at: "point", between: "between", height: "on-wall", level: "on-wall" };
// A stretch of the ground's top is drawn through so many points.
const STRETCH_POINTS = 48;

/** What a key would hold if it were drawn, or null if it is no line. @param {Key} key */
export function placing(key) {
  const pattern = key.map((step) => (typeof step === "number" ? "*" : step)).join(".");
  const found = PLACED.find((each) => each[0] === pattern);
  return found ? { role: found[1], closed: found[3] === "ring" } : null;
}

/** The parameter that a formula is nothing but, if its value is a plain number. @param {Value} data @param {Value} formula */
export function parameterOf(data, formula) {
  const name = typeof formula === "string" && formula.startsWith("=") ? formula.slice(1).trim() : null;
  return name !== null && typeof get(data, ["parameters", name]) === "number" ? name : null;
}

/** A number or a formula's value, or else NaN. @param {Pick<Sketch, "data" | "inForce">} sketch @param {Value} value @returns {number} */
export function numberOf({ data, inForce }, value) {
  if (typeof value !== "string") return typeof value === "number" ? value : NaN;
  const parameter = parameterOf(data, value);
  return parameter === null ? (get(inForce.formulas, [value]) ?? NaN) : data.parameters[parameter];
}

/**
 * @param {Value} stated The file's data.
 * @param {Numbers | null} numbers
 * @param {number} stage
 * @param {CsvLine[]} lines
 * @returns {Sketch}
 */
export function sketchOf(stated, numbers, stage, lines) {
  const inForce = numbers?.stages[stage] ?? numbers?.file ?? { formulas: {}, settings: [] };
  const data = inForce.settings.reduce(
    (all, { key, home }) => applied(all, set(key, get(stated, home))),
    stated,
  );
  /** @type {Sketch} */
  const sketch = { side: "z", stage, data, inForce, shapes: [], box: null };
  for (const [pattern, role, colour, kind] of PLACED) {
    for (const key of keysLike(data, pattern.split("."))) {
      const entry = key.slice(0, role === "hole" ? -2 : -1);
      const absent = absence(data, get(data, entry)?.name, stage);
      const [closed, profile] = [kind === "ring", kind === "profile"];
      const placed = geometry(sketch, key, role, csvLine(lines, get(data, key)));
      const outline = placed.outline.filter(isFinitePoint);
      sketch.shapes.push({ key, entry, role, colour, closed, profile, absent, ...placed, outline });
    }
  }
  // Water and layers often run on far past the ground.
  const bounded = sketch.shapes.filter((it) => it.role === "surface" || !(it.profile || it.role === "plan"));
  return { ...sketch, box: boxOf(bounded.map((shape) => shape.outline)) };
}

/** What was read for a value that names a CSV file. Its key may have moved since. @param {CsvLine[]} lines @param {Value} value */
export function csvLine(lines, value) {
  const stated = Array.isArray(value) ? "" : JSON.stringify(value);
  return lines.find((line) => line.points && JSON.stringify(line.stated) === stated);
}

/** @param {Value} node @param {string[]} steps @returns {Key[]} */
function keysLike(node, [step, ...rest]) {
  if (step === undefined) return node === undefined ? [] : [[]];
  const names = step === "*" ? [...listOf(node).keys()] : [step];
  return names.flatMap((name) => keysLike(get(node, [name]), rest).map((key) => [name, ...key]));
}

/** @param {Value} data @param {Value} name @param {number} stage @returns {Shape["absent"]} */
function absence(data, name, stage) {
  const named = (/** @type {Value} */ names) =>
    typeof name === "string" &&
    listOf(names).some((each) => String(each).toLowerCase() === name.toLowerCase());
  const changes = listOf(data.stages).map((each) =>
    named(each?.remove) ? "remove" : named(each?.add) && "add",
  );
  const last = changes.slice(0, stage + 1).findLast(Boolean);
  if (last) return last === "remove" ? "removed" : "";
  return changes.find(Boolean) === "add" ? "later" : "";
}

/** @param {Sketch} sketch @param {Key} key @param {string} role @param {CsvLine | undefined} csv @returns {Pick<Shape, "form" | "outline" | "handles" | "csv">} */
function geometry(sketch, key, role, csv) {
  const value = get(sketch.data, key);
  const form = FORMS[String(key.at(-1))];
  const number = (/** @type {Value} */ each) => numberOf(sketch, each);
  const pair = (/** @type {Value} */ each) => /** @type {Point} */ ([number(each?.[0]), number(each?.[1])]);
  if (form === "point") return { form, outline: [pair(value)], handles: [pair(value)] };
  if (form === "between") return { form, ...stretch(sketch, pair(value)) };
  if (form === "on-wall") {
    const wall = wallOf(sketch, get(sketch.data, key.slice(0, -1)).wall)?.outline ?? [];
    const values = key.at(-1) === "level" ? wall.map((point) => point[1]) : reaches(wall);
    const at = pointWhere(wall, values, number(value));
    return { form, outline: [at], handles: [at] };
  }
  if (Array.isArray(value)) {
    const outline = value.flatMap((each) => (isTable(each) ? arcPoints(each, number) : [pair(each)]));
    return {
      form: "points",
      outline,
      handles: value.map((each) => pair(isTable(each) ? each.centre : each)),
    };
  }
  if (Number.isFinite(number(value)) && (role === "layer" || role === "bottom")) {
    const [left, , right] = boxOf(groundLines(sketch)) ?? [NaN, 0, NaN];
    const at = (/** @type {number} */ x) => /** @type {Point} */ ([x, number(value)]);
    return { form: "level", outline: [at(left), at(right)], handles: [at(left), at(right)] };
  }
  const points = /** @type {Point[]} */ (csv?.points ?? []);
  return { form: "points", outline: points, handles: points, csv };
}

/** @param {Record<string, Value>} arc @param {(value: Value) => number} number @returns {Point[]} */
function arcPoints(arc, number) {
  const [x, y] = listOf(arc.centre).map(number);
  const [start, end] = listOf(arc.angles ?? [0, 360]).map((angle) => (number(angle) * Math.PI) / 180);
  const [radius, count] = [number(arc.radius), Math.min(Math.max(number(arc.segments ?? 64) || 1, 1), 256)];
  return Array.from({ length: count + 1 }, (_, at) => {
    const angle = start + ((end - start) * at) / count;
    return [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
  });
}

/** The top of the ground between two x. In a solid, only digs that reach `z` lower it. @param {Sketch} sketch @param {Point} ends */
export function stretch(sketch, [start, end], z = NaN) {
  const there = sketch.shapes.filter(({ span }) => !span || (span[0] <= z && z <= span[1]));
  sketch = { ...sketch, shapes: there };
  const lines = groundLines(sketch);
  // An end may be at a step, where the ground that counts is that within the stretch.
  const inside = 1e-9 * (end - start);
  /** @type {Point[]} */
  const outline = Array.from({ length: STRETCH_POINTS + 1 }, (_, at) => {
    const x = at === STRETCH_POINTS ? end : start + ((end - start) * at) / STRETCH_POINTS;
    const within = x + (at ? -inside : inside);
    return [x, underDigs(sketch, within, topAt(lines, within))];
  });
  return { outline, handles: [outline[0], outline[STRETCH_POINTS]] };
}

/** The level to which digs lower the top of the ground at x. @param {Sketch} sketch @param {number} x @param {number} top */
function underDigs(sketch, x, top) {
  const rings = sketch.shapes
    .filter((shape) => shape.role === "region" && digs(sketch, shape))
    .map(({ outline }) => [...outline, ...outline.slice(0, 1)]);
  const floorOf = (/** @type {Point[]} */ ring) => -topAt([ring.map(([x, y]) => [x, -y])], x);
  const spans = rings.map((ring) => [floorOf(ring), topAt([ring], x)]).sort((a, b) => b[1] - a[1]);
  return spans.reduce((level, [floor, roof]) => (floor < level && level <= roof ? floor : level), top);
}

/** Whether a region takes ground away. @param {Sketch} sketch @param {Shape} region */
export function digs({ data }, region) {
  const none = (/** @type {Value} */ name) => String(name).toLowerCase() === "none";
  const dig = none(get(data, region.entry)?.material) && !Object.keys(tableOf(data.materials)).some(none);
  return region.absent === "removed" ? !dig : dig && !region.absent;
}

/** The outlines of the ground that is there. @param {Sketch} sketch */
export function groundLines(sketch) {
  const solid = (/** @type {Shape} */ it) =>
    !it.absent && !digs(sketch, it) && get(sketch.data, it.entry).material;
  return sketch.shapes.flatMap((shape) => {
    if (shape.role === "surface") return [shape.outline];
    return shape.role === "region" && solid(shape) ? [[...shape.outline, ...shape.outline.slice(0, 1)]] : [];
  });
}

/** @param {Sketch} sketch @param {Value} name */
export function wallOf({ shapes, data }, name) {
  const called = (/** @type {Shape} */ it) => String(get(data, it.entry).name).toLowerCase();
  return shapes.find((shape) => shape.role === "wall" && called(shape) === String(name).toLowerCase());
}
