// The form of whatever is selected.

import { button, h } from "../dom.js";
import { removeEntry } from "../drawing/actions.js";
import { duplicate, moveEntry, titleOf } from "../forms/entries.js";
import { form, links } from "../forms/fields.js";
import { faultLines, idOf } from "../forms/inputs.js";
import { mapTable } from "../forms/maps.js";
import { hasEntries, kindOf, nodeAt, variantOf } from "../forms/schema.js";
import { dotted, get, listOf } from "../keys.js";
import { words } from "../numbers.js";
import { edit } from "../server.js";
import { faultsAt, select, state } from "../state.js";
import { isPart } from "./outline.js";

export function properties() {
  // What was selected may have been undone.
  const gone = state.selected.length > 1 && get(state.data, state.selected) === undefined;
  const key = gone ? state.selected.slice(0, 1) : state.selected;
  const node = nodeAt(key) ?? state.schema;
  const { table, tag } = variantOf(node, get(state.data, key));
  const unreadable = state.file?.data === null;
  return h(
    "fieldset.properties",
    {
      key: `${state.file?.opened} ${key[0] === "materials" ? "material" : dotted(key)}`,
      disabled: unreadable,
    },
    unreadable &&
      h("p.fault", {}, "The text can't be read, so this is how it last stood. Mend it in the Text tab."),
    heading(key),
    key.length > 0 && !tag && h("p.about.lead", {}, table.description?.replaceAll("`", "")),
    key.length > 0 && faultLines(faultsAt(key, false), key),
    h("div.fields", { key: dotted(key) }, body(key, node)),
  );
}

/** @param {Key} key @param {Schema} node */
function body(key, node) {
  if (!key.length) return form(key, node, (name) => !isPart(name));
  if (hasEntries(node)) return links(key);
  return kindOf(node) === "map" ? mapTable(key, node) : form(key, node);
}

/** @param {Key} key */
function heading(key) {
  const [last, there] = [key.at(-1), key.length > 0 && get(state.data, key) !== undefined];
  const count = listOf(get(state.data, key.slice(0, -1))).length;
  const move = (/** @type {string} */ sign, /** @type {string} */ label, /** @type {number} */ to) =>
    button(sign, () => moveEntry(key, to), {
      "aria-label": label,
      title: label,
      disabled: to < 0 || to >= count,
    });
  return h(
    "div.heading",
    {},
    key.length === 2 && typeof last === "string"
      ? nameField(key)
      : h("h2", {}, key.length > 1 ? titleOf(key) : words(last ?? "Project")),
    typeof last === "number" &&
      count > 1 && [move("↑", "Move it earlier", last - 1), move("↓", "Move it later", last + 1)],
    key.length > 1 && button("Copy", () => duplicate(key)),
    there && button("Delete", () => removeEntry(key)),
  );
}

/** @param {Key} key */
function nameField(key) {
  /** @param {any} event */
  function onchange({ target }) {
    const name = target.value.trim();
    const free = get(state.data, [key[0], name]) === undefined;
    edit([{ do: "rename", key, name }]);
    if (name && free) select([key[0], name]);
  }
  return h("input.title", { id: idOf(key), value: key[1], onchange, "aria-label": "The material's name" });
}
