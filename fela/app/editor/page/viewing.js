// Fetching the view of the result that the user wants, whenever either changes.

import { fetched } from "./server.js";
import { sideShown, stageNames, state, update } from "./state.js";

let asked = "";
let busy = false;

/** The situation on show: the one chosen, or else the worst at the chosen stage, or else the one that governs. */
export function situationShown() {
  const { situations, governing } = state.result ?? {};
  if (!situations || governing === undefined) return null;
  const stage = state.stage === null ? null : stageNames()[state.stage];
  const fits = (/** @type {number | null} */ at) =>
    at !== null && at < situations.length && (stage === null || situations[at].stage === stage);
  const worstFirst = [...situations.keys()].sort(
    (a, b) => Number(situations[a].upper || Infinity) - Number(situations[b].upper || Infinity),
  );
  return [state.situation, governing, ...worstFirst].find(fits) ?? governing;
}

/** The address of some part of the result on show. @param {string} part @param {Record<string, string>} more */
export function resultAddress(part, more = {}) {
  const query = new URLSearchParams({ situation: String(situationShown() ?? ""), ...more });
  return `results/${state.result?.number}/${part}?${query}`;
}

export async function followResult() {
  const { result } = state;
  if (!result) {
    if (state.view) update({ view: null });
    return;
  }
  const side = sideShown();
  const address = resultAddress("view", { ...state.wanted, side, level: state.levels[side] ?? "" });
  if (address === asked || busy) return;
  const situation = situationShown();
  const stage = situation === null ? result.stage : result.situations?.[situation].stage || null;
  [asked, busy] = [address, true];
  const view = await fetched(address);
  busy = false;
  if (view?.field) view.field = unpacked(view.field);
  // A newer result takes the place of one that has gone.
  update(view || state.result === result ? { view: view && { ...view, result, stage } } : {});
}

/** @param {any} field @returns {Field} */
function unpacked(field) {
  const floats = (/** @type {string} */ name) =>
    field[name] === null ? null : new Float32Array(bytes(field[name]));
  const triangles = new Uint32Array(bytes(field.triangles));
  return {
    ...field,
    triangles,
    points: floats("points"),
    values: floats("values"),
    arrows: floats("arrows"),
  };
}

/** @param {string} base64 */
function bytes(base64) {
  const text = atob(base64);
  const found = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) found[at] = text.charCodeAt(at);
  return found.buffer;
}

/** The view to draw over the stage on show, if there is one. @param {number} stage */
export function viewAt(stage) {
  const { view, wanted } = state;
  const wants = wanted.name !== "none" && (view?.side ?? "z") === sideShown();
  return view && wants && (stage < 0 || view.stage === stageNames()[stage]) ? view : null;
}
