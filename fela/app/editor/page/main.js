// The page: its layout, the keys that work everywhere, and starting it.

import { h, render } from "./dom.js";
import { drawing } from "./drawing/canvas.js";
import { suggestions } from "./forms/inputs.js";
import { bracket } from "./panels/bracket.js";
import { dialog } from "./panels/dialogs.js";
import { acceptDrops } from "./panels/dropping.js";
import { faultList } from "./panels/faults.js";
import { banners, commitTyping, header, save, travel } from "./panels/header.js";
import { outline } from "./panels/outline.js";
import { properties } from "./panels/properties.js";
import { results } from "./panels/results.js";
import { showStart, start } from "./panels/start.js";
import { studies } from "./panels/studies.js";
import { textPane } from "./panels/text.js";
import { overlays, toolbar, viewBar } from "./panels/toolbar.js";
import { fetched, listen } from "./server.js";
import { state, update, watch } from "./state.js";
import { followResult } from "./viewing.js";

/** @type {Record<string, () => Content>} */
const TABS = { Properties: properties, Text: textPane, Results: results, Studies: studies };

function side() {
  const tabs = Object.keys(TABS).map((tab) =>
    h(
      "button",
      { type: "button", role: "tab", "aria-selected": tab === state.tab, onclick: () => update({ tab }) },
      tab,
    ),
  );
  return h(
    "aside",
    { class: state.tab === "Text" && "broad", key: "side" },
    h("div.tabs", { role: "tablist" }, tabs),
    h(
      "div.panel",
      { role: "tabpanel", key: state.tab === "Properties" ? state.selected.join() : state.tab },
      TABS[state.tab](),
    ),
  );
}

/** @param {ProblemFile} file */
function editor(file) {
  const sheet = h("div.sheet", {}, drawing(), overlays(), faultList());
  return [
    header(file),
    h("div.columns", {}, outline(), h("main", {}, bracket(), toolbar(), sheet, viewBar()), side()),
    suggestions(),
  ];
}

function page() {
  const { file, starting } = state;
  document.title = file ? `${file.unsaved ? "• " : ""}${file.name} – fela` : "fela";
  render(document.body, h("div.banners", {}, banners()), starting ? start() : file && editor(file), dialog());
}

/** @param {KeyboardEvent} event */
function onkeydown(event) {
  if (!(event.ctrlKey || event.metaKey) || event.altKey || !state.file || state.starting || state.dialog)
    return;
  // A field that isn't part of the file keeps the browser's own undo.
  const own = event.target instanceof HTMLInputElement && event.target.matches(".studies *, #typed-point");
  /** @type {Record<string, () => unknown>} */
  const travels = own ? {} : { z: () => travel(event.shiftKey ? "redo" : "undo"), y: () => travel("redo") };
  const action = event.key.toLowerCase() === "s" ? save : travels[event.key.toLowerCase()];
  if (!action) return;
  event.preventDefault();
  action();
}

addEventListener("keydown", onkeydown);
addEventListener("beforeunload", (event) => {
  commitTyping();
  if (!state.online && state.typed !== null) event.preventDefault();
});
acceptDrops();
state.schema = await fetched("schema");
watch(page);
watch(followResult);
listen(showStart);
