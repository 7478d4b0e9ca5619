// Dialogs, one at a time, and notices.

import { button, h } from "../dom.js";
import { state, update } from "../state.js";

export const closeDialog = () => update({ dialog: null });

/** @param {string} title @param {() => Content} body */
export function showDialog(title, body) {
  const close = button("×", closeDialog, { "aria-label": "Close", class: "quiet close" });
  update({
    dialog: () => [h("h2", { id: "dialog-title" }, title), h("div.body", { key: title }, body()), close],
  });
}

/** @param {string} src @param {string} title */
export const showPicture = (src, title) => showDialog(title, () => h("img", { src, alt: title }));

/** The browser's own dialog holds the focus, and closes on Esc. A notice must be inside it to be seen. */
export function dialog() {
  const made = (/** @type {HTMLDialogElement} */ element) => element.open || element.showModal();
  const props = { "aria-labelledby": "dialog-title", onclose: closeDialog, made };
  return state.dialog ? h("dialog", props, state.dialog(), notice()) : notice();
}

function notice() {
  const { notice } = state;
  const dismiss = button("×", () => update({ notice: null }), { "aria-label": "Dismiss", class: "quiet" });
  return (
    notice &&
    h(
      "div.notice",
      { role: notice.bad ? "alert" : "status", class: notice.bad && "bad" },
      h("span", {}, notice.text),
      dismiss,
    )
  );
}

const KEYS = [
  ["Drag a point", "Move it, with any others at that place. With Alt it moves alone"],
  ["Drag a selected line", "Move all of it"],
  ["Double-click a line, or A", "Add a point"],
  ["Delete", "Delete the selected point, or else the selected entry"],
  ["N, P", "Select the next point, or the previous one"],
  ["Arrows", "Move the selected point by a step, or by ten with Shift. With none, pan"],
  ["Shift", "Snap if snapping is off, and don't if it is on"],
  ["Drag elsewhere, wheel, +, −, F", "Pan, zoom, and fit"],
  [
    "While drawing",
    "Type x, y, or @dx, dy from the last point. Enter ends, Backspace goes back, Esc gives up",
  ],
  ["Ctrl+Z, Ctrl+Shift+Z, Ctrl+S", "Undo, redo and save"],
  ["In any number", "A formula such as =2 * height uses the parameters"],
  ["Drop a file", "A CSV survey, a DXF drawing, a D-Stability file, a mesh or a problem file"],
];

export function showHelp() {
  const rows = KEYS.map(([keys, does]) => h("tr", {}, h("th", { scope: "row" }, keys), h("td", {}, does)));
  showDialog("How to draw", () => h("table", {}, h("tbody", {}, rows)));
}
