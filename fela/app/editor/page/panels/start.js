// The first screen: a blank section, the folder's own files, and the gallery of examples.

import { button, h } from "../dom.js";
import { fitted, panned } from "../drawing/camera.js";
import { paintSketchGround, paintSketchSymbols } from "../drawing/paint-model.js";
import { Pen } from "../drawing/pen.js";
import { sketchOf } from "../drawing/shapes.js";
import { seenFrom } from "../drawing/solids.js";
import { listOf } from "../keys.js";
import { command, fetched } from "../server.js";
import { state, update } from "../state.js";
import { closeDialog, showDialog } from "./dialogs.js";
import { chooseFile } from "./dropping.js";

const THUMBNAIL = { width: 184, height: 104 };
/** @type {WeakSet<HTMLCanvasElement>} */
const painted = new WeakSet();
let filter = "";

export async function showStart() {
  update({ starting: true });
  update({ gallery: await fetched("gallery") });
}

export function start() {
  const { gallery, file } = state;
  /** @param {any} event */
  function oninput({ target }) {
    filter = target.value;
    update();
  }
  const wanted = (/** @type {string} */ text) => text.toLowerCase().includes(filter.trim().toLowerCase());
  const examples = Object.entries(gallery?.examples ?? {}).filter(([name, { data }]) =>
    wanted(`${name} ${data.title} ${data.analysis?.type}`),
  );
  return h(
    "main.start",
    {},
    h(
      "div.brand",
      {},
      h("img", { src: "icon.svg", alt: "", width: 44, height: 44 }),
      h("h1", {}, "fela"),
      h("p", {}, "Draw a section, and watch its proved bounds close."),
    ),
    h(
      "div.buttons",
      {},
      button("Blank section", () => command("start", { example: null }), { class: "primary" }),
      button("Import a CSV, DXF or .stix file…", chooseFile),
      file && button(`Back to ${file.name}`, () => update({ starting: false })),
    ),
    gallery && files(gallery),
    h(
      "div.title",
      {},
      h("h2", {}, "Examples"),
      h("input", {
        type: "search",
        placeholder: "Search",
        "aria-label": "Search the examples",
        value: filter,
        oninput,
      }),
    ),
    h(
      "div.cards",
      {},
      examples.map(([name, example]) => card(name, example)),
    ),
  );
}

/** @param {Gallery} gallery */
function files({ folder, files, drafts }) {
  const each = [...new Set([...drafts, ...files])].map((name) => {
    const unsaved = drafts.includes(name);
    const open = { type: "button", onclick: () => command("open", { name }) };
    return h(
      "span.buttons",
      { key: name },
      h("button.file", open, name, unsaved && h("span.tag", {}, "unsaved work")),
      unsaved &&
        button("×", () => askToDiscard(name), {
          class: "quiet",
          "aria-label": `Discard the unsaved work on ${name}`,
        }),
    );
  });
  return each.length > 0 && h("section", {}, h("h2", {}, "In ", folder), h("div.buttons", {}, each));
}

/** @param {string} name */
function askToDiscard(name) {
  async function discard() {
    closeDialog();
    if (await command("discard", { name })) showStart();
  }
  showDialog(`Discard the unsaved work on ${name}?`, () => [
    h("p", {}, "That can't be undone. A saved file is left as it is."),
    button("Discard", discard, { class: "primary" }),
  ]);
}

/** A solid's section, with its plan beside it. @param {HTMLCanvasElement} canvas @param {Sketch} section @param {Sketch} plan @param {Record<string, string>} colours */
function paintBlock(canvas, section, plan, colours) {
  const { width, height } = THUMBNAIL;
  const pen = new Pen(canvas, fitted([0, 0, 1, 1], width, height, 0));
  [section, plan].forEach((sketch, at) => {
    const half = fitted(sketch.box ?? [0, 0, 1, 1], width / 2, height, 6, at ? -1 : 1);
    pen.camera = panned({ ...half, width }, [((at - 0.5) * width) / 2, 0]);
    paintSketchGround(pen, sketch, colours);
    paintSketchSymbols(pen, sketch);
  });
}

/** @param {string} name @param {Gallery["examples"][string]} example */
function card(name, { data, numbers }) {
  /** @param {HTMLCanvasElement} canvas */
  function made(canvas) {
    if (painted.has(canvas)) return;
    painted.add(canvas);
    const stated = sketchOf(data, numbers, listOf(data.stages).length - 1, []);
    const sketch = seenFrom("z", stated);
    if (data.solid) return paintBlock(canvas, sketch, seenFrom("y", stated), numbers.colours);
    const pen = new Pen(canvas, fitted(sketch.box ?? [0, 0, 1, 1], THUMBNAIL.width, THUMBNAIL.height, 10));
    paintSketchGround(pen, sketch, numbers.colours);
    paintSketchSymbols(pen, sketch);
  }
  return h(
    "button.card",
    { type: "button", key: name, "data-example": name, onclick: () => command("start", { example: name }) },
    h("canvas", { made }),
    h("b", {}, name),
    h("span", {}, data.title),
  );
}
