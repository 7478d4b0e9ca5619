// What each drawing tool adds to the file. A strength or a load that only the user knows is left to them.

import { append, entryNames, freeName, get, listOf, set, tableOf } from "../keys.js";
import { tidy } from "../numbers.js";
import { isSolid, sideShown, state } from "../state.js";
import { nearestOn, reaches, topAt } from "./geometry.js";
import { homeOf } from "./reshaping.js";
import { groundLines, placing } from "./shapes.js";
import { takesAcross } from "./solids.js";

const ENDS = "Enter or a double click ends it.";

/** @param {Value} data */
const lastMaterial = (data) => Object.keys(tableOf(data.materials)).at(-1) ?? "soil";

/** @param {Sketch} sketch @param {Key} list @param {Record<string, Value>} value @param {string} name */
function added({ data }, list, value, name = "") {
  const edit = append(data, list, name ? { name: freeName(name, entryNames(data)), ...value } : value);
  return { edits: [edit], entry: edit.key };
}

/** Two points on top of the ground become a stretch of it, which follows the surface. @param {Point[]} points @param {Sketch} sketch */
function onBoundary(points, sketch) {
  const lines = groundLines(sketch);
  const [[x1], [x2]] = points;
  const onTop = points.every(([x, y]) => Math.abs(topAt(lines, x) - y) <= 1e-9 * Math.abs(x2 - x1));
  return onTop && x1 !== x2 ? { between: [Math.min(x1, x2), Math.max(x1, x2)] } : { path: points };
}

/** Water weighs 9.81 only in metres and kilonewtons. In other units the form asks. @param {Value} data */
function waterWeight(data) {
  const metric = data.units?.length === "m" && data.units?.force === "kN";
  return metric && get(data, ["water", "unit_weight"]) === undefined
    ? [set(["water", "unit_weight"], 9.81)]
    : [];
}

/** @type {Record<string, Tool>} */
export const TOOLS = {
  surface: {
    name: "Surface",
    hint: `Click along the ground's surface, from one side to the other. ${ENDS}`,
    icon: "M2 14h5l5-8h6",
    least: 2,
    make(points, sketch) {
      const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]));
      const bottom = Math.floor(Math.min(...ys) - (Math.max(...xs) - Math.min(...xs)) / 4);
      const section = { surface: points, bottom, layers: [{ material: lastMaterial(sketch.data) }] };
      const edit = sketch.data.section
        ? set(homeOf(sketch, ["section", "surface"]), points)
        : set(["section"], section);
      return { edits: [edit], entry: ["section"] };
    },
  },
  "section.layers": {
    name: "Layer",
    hint: `Click along the top of a layer, or once for a level one. ${ENDS}`,
    icon: "M2 5h16M2 11l6-1 4 2h6M2 16h16",
    least: 1,
    make(points, sketch) {
      if (!sketch.data.section)
        throw new Error("A layer is part of a section. Draw its surface first, or draw a region.");
      // A point belongs to the last layer whose top is above it, so they are listed downwards.
      const [x, y] = points[Math.floor(points.length / 2)];
      const tops = sketch.shapes.filter((shape) => shape.role === "layer");
      const level = (/** @type {Point[]} */ line) =>
        Math.max(topAt([line], x), nearestOn(line, [x, y]).at[1]);
      const index = Number(
        tops.find((top) => level(top.outline) < y)?.entry[2] ?? listOf(sketch.data.section.layers).length,
      );
      const value = { material: lastMaterial(sketch.data), top: points.length > 1 ? points : y };
      const key = ["section", "layers", index];
      return { edits: [{ do: "insert", key, value }], entry: key };
    },
  },
  regions: {
    name: "Region",
    hint: `Click its corners. Give it the material "none" to dig. ${ENDS}`,
    icon: "M3 16l3-11h8l3 11z",
    closed: true,
    least: 3,
    make: (polygon, sketch) =>
      added(sketch, ["regions"], { material: lastMaterial(sketch.data), polygon }, "region"),
  },
  water: {
    name: "Water",
    hint: `Click along the water table, or once for a level one. ${ENDS}`,
    icon: "M2 12h16M6 15h8M7 6h6l-3 6z",
    least: 1,
    make(points, sketch) {
      const [left, , right] = sketch.box ?? [0, 0, 1];
      const table = points.length > 1 ? points : [left, right].map((x) => [x, points[0][1]]);
      if (sketch.stage > 0 && get(sketch.data, ["water", "table"])) {
        const entry = ["stages", sketch.stage];
        const notice = "That is the water table from this stage on. Earlier stages keep theirs.";
        return { edits: [set([...entry, "set", "water.table"], table)], entry, notice };
      }
      const edits = [...waterWeight(sketch.data), set(homeOf(sketch, ["water", "table"]), table)];
      return { edits, entry: ["water"] };
    },
  },
  walls: {
    name: "Wall",
    hint: `Click along the wall. Its lower end is its toe. ${ENDS}`,
    icon: "M9 2v16h2V2zM11 6h7M2 13h7",
    least: 2,
    make(points, sketch) {
      const path = points[0][1] > points[points.length - 1][1] ? points.toReversed() : points;
      const notice = "The wall can't break until you give it a plastic moment.";
      return { ...added(sketch, ["walls"], { path }, "wall"), notice };
    },
  },
  ties: {
    name: "Tie",
    hint: "Click where it meets a wall, and then a point that it pulls towards.",
    icon: "M4 2v16M4 7h11M15 5h3v4h-3z",
    least: 2,
    most: 2,
    make([point, towards], sketch) {
      const walls = sketch.shapes.filter((shape) => shape.role === "wall");
      const found = walls
        .map((wall) => ({ wall, ...nearestOn(wall.outline, point) }))
        .sort((a, b) => a.away - b.away);
      if (!found.length) throw new Error("A tie holds a wall. Draw one first.");
      const { wall, segment, share, at } = found[0];
      const [start, end] = reaches(wall.outline).slice(segment);
      const rises = wall.outline.every((each, n) => !n || each[1] > wall.outline[n - 1][1]);
      const place = rises ? { level: tidy(at[1]) } : { height: tidy(start + share * (end - start)) };
      const given = get(sketch.data, wall.entry).name;
      const name = given ?? freeName("wall", entryNames(sketch.data));
      const angle = Math.round((Math.atan2(towards[1] - at[1], towards[0] - at[0]) * 180) / Math.PI);
      const { edits, entry } = added(
        sketch,
        ["ties"],
        { wall: name, ...place, ...(angle && { angle }) },
        "tie",
      );
      const notice = "The tie can't break until you give it a capacity.";
      return { edits: given ? edits : [set([...wall.entry, "name"], name), ...edits], entry, notice };
    },
  },
  reinforcements: {
    name: "Nail",
    hint: "Click its head and then its tail. Its type makes it a geogrid, a strip, an anchor or a pile.",
    icon: "M4 4L3 10M4 7l14 5M3 13l-1 5M3 15l12 3",
    least: 2,
    most: 2,
    make: (path, sketch) => added(sketch, ["reinforcements"], { type: "nail", path }, "nail"),
  },
  joints: {
    name: "Joint",
    hint: `Click along a weak line or a crack. ${ENDS}`,
    icon: "M12 2L9 8l3 3-4 7",
    least: 2,
    make: (path, sketch) => added(sketch, ["joints"], { path }, "joint"),
  },
  supports: {
    name: "Support",
    hint: `Click along the boundary that is held, at each corner. ${ENDS}`,
    icon: "M2 9h16M6 9l-3 5M10 9l-3 5M14 9l-3 5M18 9l-3 5",
    least: 2,
    make: (path, sketch) => added(sketch, ["supports"], { type: "fixed", path }),
  },
  loads: {
    name: "Load",
    hint: "Click its two ends, on the boundary. Its type makes it a footing or another load.",
    icon: "M2 16h16M5 4v9M3 10l2 3 2-3M15 4v9M13 10l2 3 2-3M5 4h10",
    least: 2,
    most: 2,
    make: (points, sketch) =>
      added(sketch, ["loads"], { type: "pressure", ...onBoundary(points, sketch) }, "load"),
  },
};

/** The tools of a solid's plan. @type {Record<string, Tool>} */
const IN_PLAN = {
  regions: {
    ...TOOLS.regions,
    side: "y",
    make: (plan, sketch) =>
      added(
        sketch,
        ["regions"],
        { material: lastMaterial(sketch.data), plan, top: "", bottom: "" },
        "region",
      ),
  },
  loads: {
    ...TOOLS.loads,
    hint: `Click the corners of its patch. Its type makes it a footing or another load. ${ENDS}`,
    side: "y",
    closed: true,
    least: 3,
    most: undefined,
    make: (plan, sketch) => added(sketch, ["loads"], { type: "pressure", plan }, "load"),
  },
  across: {
    name: "Across",
    hint: "Click the two z between which the selected region, load or support lies.",
    icon: "M3 4h14M3 16h14M10 4v12M8 7l2-3 2 3M8 13l2 3 2-3",
    side: "y",
    least: 2,
    most: 2,
    make(points, sketch) {
      const [entry, ends] = [state.selected, points.map((point) => point[1]).sort((a, b) => a - b)];
      if (!takesAcross(sketch, entry))
        throw new Error("First select a region, a load or a support that is drawn in the section.");
      return { edits: [set([...entry, "across"], ends)], entry };
    },
  },
};

/** The tools of the view on show, by what each adds. A solid has no structures or joints. */
export function toolsOnShow() {
  if (!isSolid()) return TOOLS;
  if (state.data.mesh?.file || sideShown() === "x") return {};
  const plane = ["walls", "ties", "reinforcements", "joints"];
  const inSection = Object.fromEntries(Object.entries(TOOLS).filter(([name]) => !plane.includes(name)));
  return sideShown() === "y" ? IN_PLAN : inSection;
}

/** A tool that draws the points at any one key. @param {Key} key @param {Key} entry @returns {Tool} */
export function toolFor(key, entry) {
  const closed = placing(key)?.closed;
  return {
    name: key.join("."),
    hint: `Click the points of ${key.join(".")}. ${ENDS}`,
    icon: "",
    side: placing(key)?.role === "plan" ? "y" : "z",
    closed,
    least: closed ? 3 : 2,
    make: (points) => ({ edits: [set(key, points)], entry }),
  };
}
