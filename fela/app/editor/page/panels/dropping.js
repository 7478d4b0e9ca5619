// Files that are dropped on the page. Each is kept in the problem's folder, and the user says what it is.

import { button, h, menu } from "../dom.js";
import { fit } from "../drawing/viewport.js";
import { NEW_MATERIAL } from "../forms/entries.js";
import { append, freeName, set, tableOf } from "../keys.js";
import { command, edit, upload } from "../server.js";
import { notify, select, state, update } from "../state.js";
import { closeDialog, showDialog } from "./dialogs.js";

// The server's own limit. A browser that is refused part-way says only that the connection broke.
const MOST_BYTES = 50e6;

export function chooseFile() {
  const input = Object.assign(document.createElement("input"), { type: "file" });
  input.onchange = () => take([...(input.files ?? [])]);
  input.click();
}

export function acceptDrops() {
  const hasFiles = (/** @type {DragEvent} */ event) => event.dataTransfer?.types.includes("Files");
  addEventListener("dragover", (event) => hasFiles(event) && event.preventDefault());
  addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    take([...(event.dataTransfer?.files ?? [])]);
  });
}

/** @param {File[]} files */
async function take([file, ...more]) {
  if (!file) return;
  if (more.length) return notify("Drop one file at a time.", true);
  if (file.size > MOST_BYTES)
    return notify(`${file.name} is over the limit of ${MOST_BYTES / 1e6} MB.`, true);
  const dropped = (await upload(file))?.answer;
  /** @type {Record<string, (dropped: any) => unknown>} */
  const offers = { points, stix, drawing, mesh };
  offers[dropped?.kind]?.(dropped);
}

/** @param {[string, () => unknown][]} choices */
const choose = (choices) =>
  h(
    "div.choices",
    {},
    choices.map(([text, action]) => button(text, () => (closeDialog(), action()))),
  );

/** A new problem that has only this file's ground, in whatever units that has. @param {string} name @param {Edit[]} edits */
async function newProblem(name, edits) {
  const own = [
    set(["title"], name),
    set(["units"], undefined),
    set(["materials", "soil"], NEW_MATERIAL),
    ...edits,
  ];
  if (await command("import-ground", { name, edits: own }))
    notify("Give each material its strength and weight.");
}

/** @param {{name: string}} dropped */
function points({ name }) {
  if (!state.file || state.starting)
    return newProblem(name, [set(["section", "surface"], name), set(["section", "bottom"], "")]);
  const { data } = state;
  const material = Object.keys(tableOf(data.materials)).at(-1) ?? "soil";
  const use =
    (/** @type {Edit} */ made, /** @type {Key} */ entry = made.key) =>
    () => (edit([made]), select(entry), fit());
  const surface = data.section
    ? set(["section", "surface"], name)
    : set(["section"], { surface: name, layers: [{ material }] });
  /** @type {[string, () => unknown][]} */
  const layer = data.section
    ? [
        [
          "The top of a new layer, under the others",
          use(append(data, ["section", "layers"], { material, top: name })),
        ],
      ]
    : [];
  showDialog(`What is in ${name}?`, () =>
    choose([
      ["The ground's surface", use(surface, ["section"])],
      ...layer,
      ["The outline of a new region", use(append(data, ["regions"], { material, polygon: name }))],
      ["The water table", use(set(["water", "table"], name), ["water"])],
      ["A grid of pore pressures", use(set(["water", "grid"], name), ["water"])],
    ]),
  );
}

/** @param {{name: string, choices: {label: string}[]}} dropped */
function stix({ name, choices }) {
  /** @param {{label: string}} choice */
  async function open(choice) {
    if (!(await command("import-stix", { name, choice }))) return;
    update({ tab: "Text" });
    notify("Whatever differs from D-Stability is listed in the comments at the top of the text.");
  }
  showDialog(`Open which part of ${name}?`, () =>
    choose(choices.map((each) => [each.label, () => open(each)])),
  );
}

/** @param {{name: string, areas: string[]}} dropped */
function mesh({ name, areas }) {
  const file = set(["mesh", "file"], name);
  if (!state.file || state.starting) {
    const materials = Object.fromEntries(
      (areas.length ? areas : ["soil"]).map((group) => [group, NEW_MATERIAL]),
    );
    const regions = areas.map((group) => ({ material: group, group }));
    return newProblem(name, [
      set(["section"], undefined),
      file,
      set(["materials"], materials),
      set(["regions"], regions),
    ]);
  }
  edit([file]);
  select(["mesh"]);
  notify("Regions, supports and loads can now name its groups.");
}

/** What a drawing's line may be: the list that it joins, and its other keys. @type {Record<string, [string, object]>} */
const LINES = {
  "a fixed support": ["supports", { type: "fixed" }],
  "a roller": ["supports", { type: "roller" }],
  "a pressure": ["loads", { type: "pressure" }],
  "a footing": ["loads", { type: "footing" }],
  "a wall": ["walls", {}],
  "a joint": ["joints", {}],
  "a nail": ["reinforcements", { type: "nail" }],
};
const [LEFT_OUT, TABLE] = ["left out", "the water table"];

/** @param {{name: string, regions: {layer: string, polygon: Point[], holes: Point[][]}[], lines: {layer: string, path: Point[]}[], warnings: string[]}} dropped */
function drawing({ name, regions, lines, warnings }) {
  const roles = new Map(lines.map(({ layer }) => [layer, LEFT_OUT]));
  const layers = [...new Set(regions.map(({ layer }) => layer))];
  function open() {
    /** @type {Record<string, Value>} */
    const tables = {
      section: undefined,
      materials: Object.fromEntries(layers.map((layer) => [layer, NEW_MATERIAL])),
    };
    tables.regions = regions.map(({ layer, polygon, holes }) => ({
      material: layer,
      polygon,
      ...(holes.length && { holes }),
    }));
    /** @type {string[]} */
    const names = [];
    for (const { layer, path } of lines) {
      const [list, keys] = LINES[roles.get(layer) ?? ""] ?? [];
      names.push(freeName(layer, names));
      if (list)
        (tables[list] ??= []).push({ ...(list !== "supports" && { name: names.at(-1) }), ...keys, path });
    }
    const table = lines.filter(({ layer }) => roles.get(layer) === TABLE);
    if (table.length > 1)
      return notify(`The water table must be one line, and that is ${table.length}.`, true);
    if (table.length) tables.water = { table: table[0].path };
    closeDialog();
    newProblem(
      name,
      Object.entries(tables).map(([key, value]) => set([key], value)),
    );
  }
  /** @type {[string, string][]} */
  const options = [LEFT_OUT, TABLE, ...Object.keys(LINES)].map((role) => [role, role]);
  const row = (/** @type {[string, string]} */ [layer, role]) =>
    h(
      "label.asked",
      { key: layer },
      `The lines of ${layer} are`,
      menu(options, role, (to) => (roles.set(layer, to), update())),
    );
  showDialog(`Open ${name} as a new problem`, () => [
    h("p", {}, `Its closed outlines become regions, with a material for each layer: ${layers.join(", ")}.`),
    warnings.map((warning) => h("p.warning", {}, warning)),
    [...roles].map(row),
    button("Open", open, { class: "primary" }),
  ]);
}
