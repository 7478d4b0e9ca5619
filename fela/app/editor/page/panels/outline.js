// The list of all that the file holds, and the menu that adds to it.

import { h, menu } from "../dom.js";
import { addEntry, entriesOf } from "../forms/entries.js";
import { hasEntries, keysOf, kindOf, resolved } from "../forms/schema.js";
import { dotted, get, same } from "../keys.js";
import { words } from "../numbers.js";
import { faultsAt, select, state } from "../state.js";

/** The order in which an engineer meets them. Any other part of the schema follows. */
const ORDER =
  "analysis parameters materials section solid regions supports water seepage drains piezometers walls ties reinforcements joints loads stages design".split(
    " ",
  );
const ALWAYS = ["analysis", "parameters", "materials"];

/** Whether a key at the top of the file has a form of its own, and isn't one of the project's. @param {string} name */
export const isPart = (name) => ["table", "list", "map"].includes(kindOf(state.schema.properties[name]));

export function outline() {
  const parts = [...new Set([...ORDER, ...Object.keys(state.schema.properties)])].filter(isPart);
  const listed = (/** @type {string} */ name) =>
    ALWAYS.includes(name) || name in state.data || state.selected[0] === name;
  /** @type {[string, string][]} */
  const others = parts.filter((name) => !listed(name)).map((name) => [name, words(name)]);
  return h(
    "nav.outline",
    { "aria-label": "The problem", onkeydown },
    h("div.parts", {}, item([], "Project", "part"), parts.filter(listed).map(part)),
    menu([["", "Add more…"], ...others], "", (name) => addEntry([name]), {
      "aria-label": "Add to the problem",
    }),
  );
}

/** @param {string} name */
function part(name) {
  const node = resolved(state.schema.properties[name]);
  const inner = node.properties ? keysOf(node).filter(([, each]) => hasEntries(each)) : [];
  const lists = hasEntries(node) ? [[name]] : inner.map(([each]) => [name, each]);
  const add = {
    type: "button",
    "aria-label": `Add to ${name}`,
    title: "Add",
    onclick: () => addEntry([name]),
  };
  return h(
    "div.group",
    { key: name },
    h("div.line", {}, item([name], words(name), "part"), hasEntries(node) && h("button.quiet", add, "+")),
    lists.flatMap(entriesOf).map(({ key, title }) => item(key, title, "entry")),
  );
}

/** @param {Key} key @param {string} title @param {string} level */
function item(key, title, level) {
  const material = key[0] === "materials" ? key[1] : get(state.data, key)?.material;
  const background = typeof material === "string" && get(state.numbers?.colours, [material]);
  const chosen = same(key, state.selected);
  const faulty = key.length
    ? faultsAt(key).length
    : state.faults.some((it) => it.key && !isKnownPart(it.key));
  return h(
    `button.${level}`,
    {
      key: dotted(key),
      type: "button",
      "aria-current": chosen,
      class: faulty && "faulty",
      title,
      onclick: () => select(key),
    },
    background && h("span.swatch", { style: { background } }),
    h("span.words", {}, title),
  );
}

/** @param {string} key */
export function isKnownPart(key) {
  const [name] = key.toLowerCase().split(".");
  return Object.hasOwn(state.schema.properties, name) && isPart(name);
}

/** @param {KeyboardEvent} event */
function onkeydown(event) {
  const way = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  /** @type {HTMLElement[]} */
  const items = [...document.querySelectorAll(".outline .part, .outline .entry")].map(
    (it) => /** @type {HTMLElement} */ (it),
  );
  const at = items.indexOf(/** @type {HTMLElement} */ (event.target));
  if (!way || at < 0) return;
  event.preventDefault();
  items[at + way]?.focus();
  items[at + way]?.click();
}
