// Painting the model: from the engine's scene when there is one, and otherwise from the file's own shapes.

import { get, listOf } from "../keys.js";
import { shown } from "../numbers.js";
import { toPixel } from "./camera.js";
import { boxOf } from "./geometry.js";
import { PAPER } from "./pen.js";
import { digs } from "./shapes.js";
import { cornersOf } from "./solids.js";

/** @import {Pen} from "./pen.js" */

// A scene's widths are in printer's points.
const PIXELS = 1.25;
const UNKNOWN = "#e4e4e4";
/** @type {Record<string, number>} */
const WIDTHS = {
  wall: 3.7,
  joint: 2.5,
  load: 3,
  support: 2.5,
  seepage: 2.7,
  member: 1.6,
  water: 1.6,
  focus: 1.6,
};

/** @param {Pen} pen @param {Pick<Scene, "items">} scene */
export function paintSceneGround(pen, { items }) {
  for (const item of items) {
    if (item.kind !== "water" && item.kind !== "ground") continue;
    pen.fill(item.rings, item.colour);
    if (item.outlined) pen.stroke(item.rings, "#222222", 0.9);
  }
}

/** @param {Pen} pen @param {Scene} scene */
export function paintSceneSymbols(pen, { items }) {
  for (const item of items) {
    if (item.kind === "hatch") pen.hatch(item.rings, item.colour);
    if (item.kind === "lines") pen.stroke(item.lines, item.colour, item.width * PIXELS, item.dash);
    if (item.kind === "marks") pen.marks(item.points, item.size * 0.7, item.edge, item.face, item.marker);
    if (item.kind === "arrows") pen.arrows(item.tails, item.heads, item.colour, item.width * PIXELS);
    if (item.kind === "text") pen.text(item.text, toPixel(pen.camera, item.at), item.colour, "center", 26);
  }
}

/** A profile that runs at least across a box, from left to right. @param {Point[]} line @param {Box} box @returns {Point[]} */
function across(line, [left, , right]) {
  const points = line[0][0] > line[line.length - 1][0] ? line.toReversed() : line;
  const [first, last] = [points[0], points[points.length - 1]];
  return [[Math.min(left, first[0]), first[1]], ...points, [Math.max(right, last[0]), last[1]]];
}

/** The area between a line and a level. @param {Point[]} line @param {number} level @returns {Point[][]} */
const under = (line, level) => [[...line, [line[line.length - 1][0], level], [line[0][0], level]]];

/** @param {Record<string, string>} colours @param {Value} entry */
function colourOf(colours, entry) {
  const material = String(entry?.material).toLowerCase();
  return Object.entries(colours).find(([name]) => name.toLowerCase() === material)?.[1] ?? UNKNOWN;
}

/** @param {Pen} pen @param {Sketch} sketch @param {Record<string, string>} colours */
export function paintSketchGround(pen, sketch, colours) {
  const { data, box } = sketch;
  const shapes = sketch.shapes.filter((shape) => shape.outline.length > 1);
  const [surface, bottom] = ["surface", "bottom"].map((role) => shapes.find((shape) => shape.role === role));
  if (sketch.side !== "z" && box) {
    pen.fill([cornersOf(box)], colourOf(colours, listOf(data.section?.layers ?? data.regions)[0]));
    pen.stroke([cornersOf(box)], "#222222", 0.9, "-", true);
  }
  if (surface && bottom && box) {
    const level = bottom.outline[0][1];
    const ground = under(surface.outline, level);
    pen.fill(ground, colourOf(colours, listOf(data.section.layers)[0]));
    pen.within(ground, () => {
      for (const layer of shapes.filter((shape) => shape.role === "layer")) {
        pen.fill(under(across(layer.outline, box), level), colourOf(colours, get(data, layer.entry)));
        pen.stroke([across(layer.outline, box)], layer.colour, 0.9);
      }
    });
    pen.stroke(ground, surface.colour, 0.9, "-", true);
  }
  paintRegions(pen, sketch, colours, shapes);
}

/** One of limited extent is faint, since there is other ground beside it. @param {Pen} pen @param {Sketch} sketch @param {Record<string, string>} colours @param {Shape[]} shapes */
export function paintRegions(pen, sketch, colours, shapes) {
  for (const shape of shapes.filter((each) => each.role === "region" || each.role === "hole")) {
    const entry = get(sketch.data, shape.entry);
    pen.faintly(shape.span ? 0.6 : 1, () => {
      if (shape.role === "hole" ? !shape.absent : digs(sketch, shape)) pen.fill([shape.outline], PAPER);
      else if (!shape.absent && entry.material) pen.fill([shape.outline], colourOf(colours, entry));
    });
  }
}

/** @param {Pen} pen @param {Sketch} sketch */
export function paintSketchSymbols(pen, { shapes, box }) {
  for (const { role, outline, colour, closed, absent, span } of shapes) {
    if (absent || ["surface", "bottom", "layer", "handle"].includes(role)) continue;
    if (outline.length < 2 || role === "grid") pen.marks(outline, role === "grid" ? 1.5 : 4, colour, colour);
    else if (role === "water" && box) pen.stroke([across(outline, box)], colour, WIDTHS.water, "--");
    else
      pen.stroke(
        [outline],
        colour,
        WIDTHS[role] ?? 0.9,
        role === "focus" ? "-." : span && closed ? "--" : "-",
        closed,
      );
  }
}

/** What a solid's scene leaves out: its water, and the shapes that are hidden inside it. @param {Pen} pen @param {Sketch} sketch */
export function paintInside(pen, sketch) {
  const shapes = sketch.shapes.filter(({ role }) => ["water", "region"].includes(role));
  paintSketchSymbols(pen, { ...sketch, shapes });
}

/** Say how far each shape of limited extent goes along z. @param {Pen} pen @param {Sketch} sketch */
export function paintSpans(pen, { shapes }) {
  for (const { span, outline, role, absent, colour } of shapes) {
    const box = boxOf([outline]);
    if (!span || !box || absent || ["handle", "hole"].includes(role)) continue;
    const [x, y] = toPixel(pen.camera, [(box[0] + box[2]) / 2, role === "load" ? box[3] : box[1]]);
    const words = `z ${shown(span[0])} to ${shown(span[1])}`;
    if (role === "load") pen.text(words, [x + 7, y - 14], colour, "left");
    else pen.text(words, [x, y + 12], colour);
  }
}
