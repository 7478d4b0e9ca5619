// All that the page knows, and what follows from it. A change is drawn at the next frame.

import { listOf } from "./keys.js";

/** @type {State} */
export const state = {
  schema: {},
  gallery: null,
  file: null,
  data: {},
  numbers: null,
  lines: [],
  faults: [],
  scenes: null,
  work: null,
  result: null,
  view: null,
  job: null,
  online: true,
  unsent: 0,
  typed: null,
  preview: [],
  starting: false,
  tab: "Properties",
  selected: ["analysis"],
  point: null,
  tool: null,
  drawn: [],
  snaps: true,
  stage: null,
  situation: null,
  side: "z",
  levels: {},
  wanted: { name: "", quantity: "" },
  dialog: null,
  notice: null,
};

/** @type {(() => void)[]} */
const watchers = [];
let due = false;

/** @param {() => void} watcher */
export const watch = (watcher) => watchers.push(watcher);

/** @param {Partial<State>} changes */
export function update(changes = {}) {
  Object.assign(state, changes);
  if (due) return;
  due = true;
  requestAnimationFrame(() => {
    due = false;
    for (const watcher of watchers) watcher();
  });
}

// Long enough to read two lines. An error stays until it is dismissed or the next edit is made.
const NOTICE_MS = 7000;

/** @param {string} text */
export function notify(text, bad = false) {
  const notice = { text, bad };
  update({ notice });
  if (!bad) setTimeout(() => state.notice === notice && update({ notice: null }), NOTICE_MS);
}

/** Whether something that the server made is of the problem as it now is. @param {{revision: number} | null} made */
export function isCurrent(made) {
  const changing = state.unsent > 0 || state.typed !== null || state.preview.length > 0;
  return made !== null && made.revision === state.file?.revision && !changing;
}

/** @returns {string[]} */
export const stageNames = () => listOf(state.data.stages).map((stage, at) => String(stage?.name || at + 1));

/** The stage on show: the one chosen, or that of the result, or the last. It is -1 with no stages. */
export function stageShown() {
  const names = stageNames();
  const ofResult = names.indexOf((state.view ?? state.result)?.stage ?? "");
  return Math.min(state.stage ?? (ofResult >= 0 ? ofResult : Infinity), names.length - 1);
}

/** A mesh file's problem says nothing of its dimensions, but its scene does. */
export const isSolid = () =>
  Boolean(state.data.solid || (state.data.mesh?.file && state.scenes?.scenes.some((each) => each?.sides)));

/** @returns {Side} */
export const sideShown = () => (isSolid() ? state.side : "z");

/** The faults at a key, or also those under it. @param {Key} key */
export function faultsAt(key, under = true) {
  const own = key.join(".").toLowerCase();
  return state.faults.filter((fault) => {
    const at = fault.key.toLowerCase();
    return at === own || (under && at.startsWith(`${own}.`));
  });
}

/** Show a table's form, and its shapes in the drawing. @param {Key} selected */
export function select(selected) {
  const stage = selected[0] === "stages" && typeof selected[1] === "number" ? selected[1] : state.stage;
  update({ selected, point: null, stage, tab: state.tab === "Text" ? "Text" : "Properties" });
}
