// The table of coordinates. It makes only the rows in view, and takes a paste from a spreadsheet.

import { button, h } from "../dom.js";
import { useTool } from "../drawing/actions.js";
import { placing } from "../drawing/shapes.js";
import { toolFor } from "../drawing/tools.js";
import { dotted, get, isTable, listOf, same, set } from "../keys.js";
import { tidy } from "../numbers.js";
import { command, edit } from "../server.js";
import { notify, state, update } from "../state.js";
import { input } from "./inputs.js";

// A row's height in pixels, as the style sheet has it, and how many are in view.
const [ROW, IN_VIEW] = [26, 9];
/** The first row in view of each table. @type {Map<string, number>} */
const firstRows = new Map();
/** The selected point that was last scrolled to. @type {State["point"]} */
let followed = null;

/** @param {Key} key @param {Schema} node @param {(key: Key) => Content} arcForm */
export function pointsTable(key, node, arcForm) {
  const rows = listOf(get(state.data, key));
  const count = (node.items.anyOf?.[0] ?? node.items).prefixItems.length;
  const names = ["x", placing(key)?.role === "plan" ? "z" : "y", "u"];
  const others = key[0] === "seepage" ? ["time", "value"] : ["σ′", "τ"];
  const headings = placing(key) ? names.slice(0, count) : others;
  const first = Math.max(Math.min((firstRows.get(dotted(key)) ?? 0) - IN_VIEW, rows.length - IN_VIEW), 0);
  const near = [...rows.keys()].slice(first, first + 3 * IN_VIEW);
  const body = h(
    "div.rows",
    {
      style: { maxHeight: `${IN_VIEW * ROW}px` },
      onscroll(/** @type {any} */ { target }) {
        firstRows.set(dotted(key), Math.floor(target.scrollTop / ROW));
        update();
      },
      made: (/** @type {HTMLElement} */ list) => follow(list, key),
    },
    h(
      "div",
      { style: { paddingTop: `${first * ROW}px`, height: `${rows.length * ROW}px` } },
      near.map((index) => row(key, index, headings)),
    ),
  );
  const arc = { centre: ["", ""] };
  return h(
    "div.points",
    { onpaste: (/** @type {ClipboardEvent} */ event) => paste(event, key, count) },
    rows.length > 0 && [
      h(
        "div.point.headings",
        {},
        h("span"),
        headings.map((each) => h("b", {}, each)),
      ),
      body,
    ],
    h(
      "div.buttons",
      {},
      button("Add point", () => addRow(key, count)),
      placing(key) && count === 2 && button("Draw", () => useTool(toolFor(key, state.selected))),
      node.items.anyOf &&
        button("Add arc", () => edit([{ do: "insert", key: [...key, rows.length], value: arc }])),
      h("input.paste", { placeholder: "Paste rows", "aria-label": `Paste rows in place of ${dotted(key)}` }),
    ),
    rows.map((each, index) => isTable(each) && [h("h4", {}, `Arc at ${index}`), arcForm([...key, index])]),
  );
}

/** @param {Key} key @param {number} index @param {string[]} headings */
function row(key, index, headings) {
  const chosen = state.point?.index === index && same(state.point.key, key);
  const onfocus = () => update({ point: (followed = { key, index }) });
  const cell = (/** @type {number} */ axis) =>
    input([...key, index, axis], "number", { onfocus, "data-row": index }, (value) => [
      set([...key, index, axis], value ?? ""),
    ]);
  return h(
    "div.point",
    { key: index, class: chosen && "chosen" },
    h("span", {}, index),
    isTable(get(state.data, [...key, index])) ? h("i", {}, "an arc") : headings.map((_, axis) => cell(axis)),
    button("×", () => edit([set([...key, index], undefined)]), {
      "aria-label": `Delete point ${index}`,
      class: "quiet",
    }),
  );
}

/** Scroll to a point that was selected in the drawing. @param {HTMLElement} list @param {Key} key */
function follow(list, key) {
  const { point } = state;
  if (!point || point === followed || !same(point.key, key)) return;
  followed = point;
  const top = point.index * ROW;
  if (top < list.scrollTop || top + ROW > list.scrollTop + list.clientHeight) list.scrollTop = top - 4 * ROW;
}

/** Add a point halfway after the selected one, or else one to fill in at the end. @param {Key} key @param {number} count */
function addRow(key, count) {
  const rows = listOf(get(state.data, key));
  const after =
    state.point && same(state.point.key, key)
      ? Math.min(state.point.index, rows.length - 1)
      : rows.length - 1;
  const value = Array.from({ length: count }, (_, axis) => {
    const [a, b] = [rows[after]?.[axis], rows[after + 1]?.[axis]];
    return typeof a === "number" && typeof b === "number" ? tidy((a + b) / 2) : "";
  });
  edit([{ do: "insert", key: [...key, after + 1], value }]);
  update({ point: { key, index: after + 1 } });
}

/** Rows that are pasted in a cell cover as many as a spreadsheet would. One value is left to its cell. @param {ClipboardEvent} event @param {Key} key @param {number} count */
async function paste(event, key, count) {
  const text = event.clipboardData?.getData("text/plain") ?? "";
  const { dataset, classList } = /** @type {HTMLElement} */ (event.target);
  if (!classList.contains("paste") && !(dataset.row && /[\t\n]/.test(text.trim()))) return;
  event.preventDefault();
  const reply = await command("paste", { text, columns: count });
  if (!reply) return;
  const [rows, added] = [listOf(get(state.data, key)), reply.answer];
  edit([set(key, dataset.row ? rows.toSpliced(Number(dataset.row), added.length, ...added) : added)]);
  notify(added.length > 1 ? `${added.length} points were pasted.` : "One point was pasted.");
}
