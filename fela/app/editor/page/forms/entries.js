// The entries of a list or of the materials: their titles, and adding, copying and moving them.

import { useTool } from "../drawing/actions.js";
import { TOOLS, toolsOnShow } from "../drawing/tools.js";
import { append, dotted, entryNames, freeName, get, listOf, set, tableOf } from "../keys.js";
import { edit } from "../server.js";
import { select, state } from "../state.js";
import { emptyOf, hasEntries, kindOf, nodeAt } from "./schema.js";

/** Each of these is a fault until it is filled in. Left out, it would be zero without a word. */
export const NEW_MATERIAL = { unit_weight: "", cohesion: "", friction_angle: "" };

/** @param {Key} key */
export function titleOf(key) {
  const [entry, last] = [get(state.data, key), key.at(-1)];
  if (typeof last !== "number") return String(last);
  if (key[0] === "stages") return String(entry?.name ?? `stage ${last + 1}`);
  const what = entry?.type ?? entry?.material ?? entry?.key;
  return String(
    entry?.name ?? (what ? `${what} (${last})` : `${String(key.at(-2)).replace(/s$/, "")} ${last}`),
  );
}

/** @param {Key} key */
export function entriesOf(key) {
  const value = get(state.data, key);
  const steps = Array.isArray(value) ? [...value.keys()] : Object.keys(tableOf(value));
  return steps.map((step) => ({ key: [...key, step], title: titleOf([...key, step]) }));
}

/** Add an entry to a list, by drawing it if that can be done, or else add a table. @param {Key} key */
export function addEntry(key) {
  const [node, { data }] = [nodeAt(key), state];
  const tool =
    key[0] === "section" && !data.section
      ? TOOLS.surface
      : (toolsOnShow()[dotted(key)] ?? TOOLS[dotted(key)]);
  if (!node) return;
  if (tool && !data.mesh?.file && key[0] !== "water") return useTool(tool);
  if (!hasEntries(node)) return select(key);
  const names = Object.keys(tableOf(get(data, key)));
  const made =
    kindOf(node) === "map"
      ? set([...key, freeName("soil", names)], NEW_MATERIAL)
      : append(data, key, emptyOf(node.items));
  edit([made]);
  select(made.key);
}

/** @param {Key} key */
export function duplicate(key) {
  const [list, last, value] = [key.slice(0, -1), key.at(-1), get(state.data, key)];
  const siblings = listOf(get(state.data, list)).map((each) => each?.name);
  const named = value.name
    ? { ...value, name: freeName(value.name, [...entryNames(state.data), ...siblings]) }
    : value;
  /** @type {Edit} */
  const made =
    typeof last === "number"
      ? { do: "insert", key: [...list, last + 1], value: named }
      : set([...list, freeName(String(last), Object.keys(get(state.data, list)))], value);
  edit([made]);
  select(made.key);
}

/** @param {Key} key @param {number} to */
export function moveEntry(key, to) {
  edit([{ do: "move", key, to }]);
  select([...key.slice(0, -1), to]);
}
