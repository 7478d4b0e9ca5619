// What the user can do in the drawing, by pointer or by keyboard.

import { get, same, set } from "../keys.js";
import { readNumber, tidy } from "../numbers.js";
import { edit } from "../server.js";
import { notify, select, state, update } from "../state.js";
import { sketch } from "./current.js";
import { deleted, inserted, joined, locks, moved } from "./reshaping.js";
import { AXES } from "./solids.js";

/** @import {Grip} from "./reshaping.js" */

/** @param {Tool | null} tool */
export function useTool(tool) {
  update({ tool, drawn: [], point: null, side: tool ? (tool.side ?? "z") : state.side });
  document.querySelector("canvas")?.focus();
}

/** @param {Point} point */
export function addPoint(point) {
  const { tool, drawn } = state;
  const isAt = (/** @type {Point | undefined} */ other) => other && same(other, point);
  if (tool?.closed && drawn.length > 2 && isAt(drawn[0])) return finishDrawing();
  if (!isAt(drawn.at(-1))) update({ drawn: [...drawn, point] });
  if (state.drawn.length === tool?.most) finishDrawing();
}

/** Add a point that is typed as "x, y", or as "@dx, dy" from the last. Say whether it was one. @param {string} typed */
export function addTyped(typed) {
  const relative = typed.trim().startsWith("@");
  const [x, y, ...more] = typed
    .replace("@", "")
    .trim()
    .split(/\s*[,;]\s*|\s+/)
    .map(readNumber);
  const from = relative ? state.drawn.at(-1) : [0, 0];
  // Where one point is enough, that might be a level with a decimal comma.
  const doubtful = state.tool?.least === 1 && /^\s*-?\d+,\d+\s*$/.test(typed);
  if (doubtful || typeof x !== "number" || typeof y !== "number" || more.length || !from) {
    notify(
      'Type a point as "12.5, 3", with decimal points and a space, or as "@2, -1" from the last one.',
      true,
    );
    return false;
  }
  addPoint(relative ? [tidy(from[0] + x), tidy(from[1] + y)] : [x, y]);
  return true;
}

export function finishDrawing() {
  const { tool, drawn } = state;
  if (!tool) return;
  if (drawn.length < tool.least) return notify(`That needs at least ${tool.least} points. Esc gives it up.`);
  try {
    const { edits, entry, notice } = tool.make(drawn, sketch());
    edit(edits);
    select(entry);
    if (notice) notify(notice);
  } catch (error) {
    notify(/** @type {Error} */ (error).message, true);
  }
  useTool(null);
}

/** @param {Grip} grip */
export function selectGrip({ shape, index }) {
  select(shape.entry);
  update({ point: { key: shape.key, index } });
}

/** @returns {Grip | null} */
export function selectedGrip() {
  const { point } = state;
  const shape = point && sketch().shapes.find((each) => same(each.key, point.key));
  return point && shape && point.index < shape.handles.length ? { shape, index: point.index } : null;
}

/** Make an edit from the drawing, and say so if it takes a line out of its CSV file. @param {Edit[]} edits */
export function reshape(edits, merge = "") {
  const fromFile = (/** @type {Edit} */ it) =>
    it.do === "set" && Array.isArray(it.value) && !Array.isArray(get(state.data, it.key));
  const copies = edits.filter(fromFile).map((each) => each.key.join("."));
  edit(edits, merge);
  if (copies.length)
    notify(`The points of ${copies.join(" and ")} are now in the problem file. No CSV file was changed.`);
}

/** Say why a point won't move along x or y. @param {Sketch} sketch @param {Grip[]} grips */
export function explainLocks(sketch, grips) {
  const held = locks(sketch, grips).flatMap((formula, axis) =>
    formula ? `${AXES[sketch.side][axis]} is ${formula}` : [],
  );
  if (held.length)
    notify(`Its ${held.join(", and its ")}. Change a formula, or its parameters, in the forms.`);
}

/** @param {Point} by @param {number} step */
export function nudge([dx, dy], step) {
  const grip = selectedGrip();
  if (!grip) return false;
  const [x, y] = grip.shape.handles[grip.index];
  const grips = joined(sketch(), grip);
  const edits = moved(sketch(), grips, [dx ? tidy(x + dx * step) : x, dy ? tidy(y + dy * step) : y], step);
  if (!edits.length) explainLocks(sketch(), grips);
  reshape(edits);
  return true;
}

/** Select the next point of the selected entry, or the one before. @param {number} way */
export function stepPoint(way) {
  const { shapes } = sketch();
  const own = shapes.filter((shape) => same(shape.entry, state.selected));
  const grips = (own.length ? own : shapes).flatMap((shape) =>
    shape.handles.map((_, index) => ({ shape, index })),
  );
  const now = selectedGrip();
  const at = grips.findIndex((grip) => grip.shape === now?.shape && grip.index === now.index);
  const next = grips.at(at < 0 ? Math.min(way, 0) : (at + way) % grips.length);
  if (next) selectGrip(next);
}

/** @param {Shape} shape @param {number} side @param {Point} point */
export function insertPoint(shape, side, point) {
  reshape(inserted(sketch(), shape, side, point));
  selectGrip({ shape, index: side + 1 });
}

/** Delete the selected point, or else the selected entry. */
export function deleteSelected() {
  const grip = selectedGrip();
  const edits = grip && deleted(sketch(), grip);
  if (edits) {
    reshape(edits);
    selectGrip({ shape: grip.shape, index: Math.max(grip.index - 1, 0) });
  } else if (grip?.shape.form === "points") {
    notify("It has no point to spare. To delete all of it, use the button above its form.");
  } else if (typeof state.selected.at(-1) === "number") removeEntry(state.selected);
}

/** Delete a table or an entry. A list goes with its last entry. @param {Key} key */
export function removeEntry(key) {
  const list = get(state.data, key.slice(0, -1));
  edit([set(Array.isArray(list) && list.length === 1 ? key.slice(0, -1) : key, undefined)]);
  select(key.length > 2 ? key.slice(0, -2) : ["analysis"]);
}
