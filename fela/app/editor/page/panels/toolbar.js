// The bars above and below the drawing: its tools, and what it shows.

import { button, h, icon, menu } from "../dom.js";
import { addTyped, finishDrawing, useTool } from "../drawing/actions.js";
import { zoom } from "../drawing/keyboard.js";
import { AXES } from "../drawing/solids.js";
import { toolsOnShow } from "../drawing/tools.js";
import { fit } from "../drawing/viewport.js";
import { niceStep, shown } from "../numbers.js";
import { isCurrent, isSolid, sideShown, stageNames, stageShown, state, update } from "../state.js";
import { situationShown, viewAt } from "../viewing.js";

export function toolbar() {
  /** @param {Tool | null} tool @param {string} name @param {string} path */
  const choice = (tool, name, path) =>
    h(
      "button.tool",
      {
        type: "button",
        "aria-pressed": state.tool === tool,
        title: tool?.hint,
        onclick: () => useTool(tool),
      },
      icon(path),
      name,
    );
  const snap = {
    type: "button",
    "aria-pressed": state.snaps,
    title: "Snap to points, lines and the grid. Shift does the other.",
  };
  return h(
    "div.toolbar",
    { role: "toolbar", "aria-label": "Drawing tools" },
    choice(null, "Select", "M5 3l10 7-5 1-2 5z"),
    Object.values(toolsOnShow()).map((tool) => choice(tool, tool.name, tool.icon)),
    h("span.space"),
    isSolid() && sides(),
    h(
      "button.tool",
      { ...snap, onclick: () => update({ snaps: !state.snaps }) },
      icon("M7 2v16M13 2v16M2 7h16M2 13h16"),
      "Snap",
    ),
  );
}

/** The switch between a solid's three views. */
function sides() {
  /** @type {[Side, string, string][]} */
  const each = [
    ["z", "Section", "M2 16V9h5l5-5h6v12z"],
    ["y", "Plan", "M3 3h14v14H3zM8 8h5v4H8z"],
    ["x", "End", "M3 6h14v10H3zM6 6c1 6 7 6 8 0"],
  ];
  return each.map(([side, name, path]) => {
    const onclick = () => update({ side, tool: null, drawn: [], point: null });
    const title = `Look along ${side}`;
    return h(
      "button.tool",
      { type: "button", "aria-pressed": side === sideShown(), title, onclick },
      icon(path),
      name,
    );
  });
}

/** The level at which a solid's result is cut. @param {NonNullable<View["cut"]>} cut */
function cutLevel({ level, span: [min, max] }) {
  const side = sideShown();
  const move = (/** @type {any} */ { target }) =>
    update({ levels: { ...state.levels, [side]: target.value } });
  const step = niceStep((max - min) / 200);
  const slider = { type: "range", min, max, step, value: state.levels[side] || level, oninput: move };
  const title = "With no number, the cut is through the middle of the mechanism";
  const typed = { value: state.levels[side] ?? "", placeholder: shown(level, 9), title, onchange: move };
  return h(
    "div.cut",
    {},
    `Cut at ${side}`,
    h("input", { ...typed, type: "number", step: "any", "aria-label": `Cut at ${side}` }),
    h("input", { ...slider, "aria-label": "Move the cut" }),
  );
}

/** The slider through a result's times, under the combination on show. */
function timeSlider() {
  const [rows, shownAt] = [state.result?.situations ?? [], situationShown()];
  if (shownAt === null || !rows[shownAt].time) return null;
  const { time, combination, lower, upper } = rows[shownAt];
  const places = [...rows.keys()].filter((at) => rows[at].combination === combination);
  function oninput(/** @type {any} */ { target }) {
    const situation = places[Number(target.value)];
    const stage = stageNames().indexOf(rows[situation].stage);
    update({ situation, stage: stage < 0 ? null : stage });
  }
  const slider = { type: "range", min: 0, max: places.length - 1, value: places.indexOf(shownAt), oninput };
  return h(
    "div.cut",
    {},
    `Time ${time}`,
    (lower || upper) && h("span.number", {}, `${lower || "?"} – ${upper || "?"}`),
    h("input", { ...slider, "aria-label": "The time on show", "aria-valuetext": time, key: "time" }),
  );
}

/** What floats over the drawing: the stage, the zoom, and the tool's prompt. */
export function overlays() {
  const names = stageNames();
  const stages = names.map(
    (name, at) => /** @type {[string, string]} */ ([String(at), `Stage ${at + 1}: ${name}`]),
  );
  const choose = (/** @type {string} */ at) => update({ stage: Number(at), situation: null });
  const cut = viewAt(stageShown())?.cut;
  return [
    cut ? cutLevel(cut) : timeSlider(),
    state.tool && prompt(state.tool),
    names.length > 0 &&
      menu(stages, String(stageShown()), choose, { class: "stage", "aria-label": "The stage on show" }),
    h(
      "div.zoom",
      {},
      button("+", () => zoom(1.25), { "aria-label": "Zoom in" }),
      button("−", () => zoom(0.8), { "aria-label": "Zoom out" }),
      button("Fit", fit, { title: "Show the whole section (F)" }),
    ),
  ];
}

/** @param {Tool} tool */
function prompt(tool) {
  function done() {
    const { value } = /** @type {HTMLInputElement} */ (document.getElementById("typed-point"));
    if (!value.trim() || addTyped(value)) finishDrawing();
  }
  /** @param {any} event */
  function onkeydown({ key, target }) {
    if (key === "Escape") useTool(null);
    if (key !== "Enter") return;
    if (!target.value.trim()) finishDrawing();
    else if (addTyped(target.value)) target.value = "";
  }
  return h(
    "div.prompt",
    {},
    h("span", {}, tool.hint),
    h("input", {
      id: "typed-point",
      placeholder: [...AXES[sideShown()]].join(", "),
      "aria-label": "Type a point",
      autocomplete: "off",
      onkeydown,
    }),
    button("Done", done),
  );
}

export function viewBar() {
  const view = viewAt(stageShown());
  const views = Object.entries(state.view?.views ?? {});
  const quantities = Object.entries(view?.quantities ?? {});
  const name = state.wanted.name === "none" ? "none" : (state.view?.name ?? "none");
  const other =
    state.view?.side === sideShown() && !view && name !== "none" ? "This stage has no result." : "";
  const caption = view ? `${isCurrent(view.result) ? "" : "Out of date. "}${view.caption ?? ""}` : other;
  return h(
    "div.viewbar",
    { "data-view": view?.name },
    menu([["none", "Model only"], ...views], name, (to) => update({ wanted: { name: to, quantity: "" } }), {
      "aria-label": "View",
    }),
    quantities.length > 0 &&
      menu(quantities, view?.quantity ?? "", (quantity) => update({ wanted: { name, quantity } }), {
        "aria-label": "Quantity",
        class: "quantity",
      }),
    view?.field && legend(view.field, view.unit ?? ""),
    h("span.caption", { title: caption }, caption),
    h("output", { id: "readout", "aria-live": "off", key: "readout" }),
  );
}

/** @param {Field} field @param {string} unit */
function legend({ colours, limits, logarithmic }, unit) {
  const stops = colours.filter((_, at) => at % 2 === 0 || at === colours.length - 1);
  return h(
    "div.legend",
    { title: logarithmic ? "The scale is logarithmic" : undefined },
    shown(limits[0], 3),
    h("span.scale", { style: { background: `linear-gradient(to right, ${stops})` } }),
    `${shown(limits[1], 3)} ${unit}`,
  );
}
