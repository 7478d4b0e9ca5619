// The top bar, with the file's own commands, and the banners that warn of danger to it.

import { button, h } from "../dom.js";
import { command } from "../server.js";
import { notify, state, update } from "../state.js";
import { closeDialog, showDialog, showHelp } from "./dialogs.js";
import { chooseFile } from "./dropping.js";
import { showStart } from "./start.js";
import { flushText, textNow } from "./text.js";

/** Commit whatever is being typed, so that the next command includes it. */
export function commitTyping() {
  const field = document.activeElement;
  if (field instanceof HTMLInputElement) {
    field.blur();
    field.focus();
  }
  flushText();
}

/** @param {"undo" | "redo"} way */
export function travel(way) {
  if (state.drawn.length && way === "undo") return update({ drawn: state.drawn.slice(0, -1) });
  commitTyping();
  command(way);
}

export async function save() {
  commitTyping();
  if (!state.file?.on_disk) return saveAs();
  if (await command("save")) notify(`Saved ${state.file?.name}.`);
}

function saveAs() {
  /** @param {any} event */
  async function onsubmit(event) {
    event.preventDefault();
    if (!(await command("save", { name: event.target.elements[0].value.trim() }))) return;
    closeDialog();
    notify(`Saved ${state.file?.name}.`);
  }
  const name = h("input", {
    value: state.file?.name,
    "aria-label": "File name",
    required: true,
    spellcheck: "false",
  });
  showDialog("Save as", () =>
    h(
      "form",
      { onsubmit },
      h("p.about", {}, `In ${state.gallery?.folder ?? "the problem's folder"}`),
      name,
      h("button.primary", {}, "Save"),
    ),
  );
}

/** @param {ProblemFile} file */
export function header(file) {
  const unsaved = file.unsaved || state.unsent > 0 || state.typed !== null;
  const onchange = (/** @type {any} */ { target }) => command("set-solving", { solves: target.checked });
  return h(
    "header",
    {},
    h("img", { src: "icon.svg", alt: "", width: 22, height: 22 }),
    h("h1", {}, file.name),
    h("span.saved", {}, unsaved ? "Not saved" : "Saved"),
    button("Open…", showStart),
    button("Import…", chooseFile, { title: "A CSV, DXF, .stix or mesh file. It can be dropped here too." }),
    button("Save", save, { class: unsaved && "primary" }),
    button("Save as…", saveAs),
    h("span.rule"),
    button("Undo", () => travel("undo"), { disabled: !file.can_undo && state.typed === null }),
    button("Redo", () => travel("redo"), { disabled: !file.can_redo }),
    h("span.space"),
    h("label", {}, h("input", { type: "checkbox", checked: file.solves, onchange }), "Solve after each edit"),
    button("Help", showHelp),
  );
}

function download() {
  const href = URL.createObjectURL(new Blob([textNow()], { type: "application/toml" }));
  Object.assign(document.createElement("a"), { href, download: state.file?.name }).click();
}

export function banners() {
  const { file, online } = state;
  const banner = (/** @type {string} */ text, /** @type {Content[]} */ ...buttons) =>
    h("div.banner", { role: "alert", key: text }, h("span", {}, text), buttons);
  return [
    !online &&
      banner(
        "The editor has stopped. Run fela edit again, and it will restore your unsaved work.",
        file && button("Download the text", download),
      ),
    file?.conflict &&
      banner(
        `${file.name} has changed on disk, and you have changes that aren't saved.`,
        button("Load the file on disk", () => command("take-disk"), { title: "Undo brings yours back" }),
        button("Save mine as…", saveAs),
      ),
    file?.draft_fault && banner(file.draft_fault),
  ];
}
