// Starting a design search, a sweep or a reliability study of the problem as it stands.

import { button, h, menu } from "../dom.js";
import { addEntry } from "../forms/entries.js";
import { listOf } from "../keys.js";
import { command } from "../server.js";
import { state, update } from "../state.js";
import { jobCard } from "./job.js";

/** What has been typed for each study. It goes to the server as text, which names any mistake. */
const asked = {
  design: { find: [["", "", ""]], tolerance: "0.01" },
  sweep: { vary: [["", ""]] },
  reliability: { samples: "200", seed: "0" },
};
/** @type {[keyof typeof asked, string][]} */
const KINDS = [
  ["design", "Design search"],
  ["sweep", "Sweep"],
  ["reliability", "Probability of failure"],
];
/** @type {keyof typeof asked} */
let kind = "design";

export function studies() {
  const { job } = state;
  /** @param {any} to */
  function choose(to) {
    kind = to;
    update();
  }
  const run = () => command("study", { kind, asked: asked[kind] });
  return h(
    "div.studies",
    {},
    menu(KINDS, kind, choose, { "aria-label": "Study" }),
    h("div.fields", { key: kind }, { design, sweep, reliability }[kind]()),
    button("Run", run, { class: "primary", disabled: job?.state === "working" || state.faults.length > 0 }),
    job && job.kind !== "result" && jobCard(job),
  );
}

/** @param {string} label @param {any} holder @param {string | number} name @param {Record<string, any>} props */
function typed(label, holder, name, props = {}) {
  const oninput = (/** @type {any} */ { target }) => (holder[name] = target.value);
  return h(
    "label.asked",
    {},
    label,
    h("input", { value: holder[name], oninput, autocomplete: "off", spellcheck: "false", ...props }),
  );
}

/** One key, and a second if it is wanted. @param {string[][]} rows @param {(row: string[]) => Content} rest */
function keys(rows, rest) {
  function toggle() {
    if (rows.length > 1) rows.pop();
    else rows.push(rows[0].map(() => ""));
    update();
  }
  return [
    rows.map((row, at) =>
      h("div.varied", { key: at }, typed(at ? "Second key" : "Key", row, 0, { list: "keys" }), rest(row)),
    ),
    button(rows.length > 1 ? "Remove the second key" : "Add a second key", toggle, { class: "link" }),
  ];
}

const design = () => [
  h("p.about", {}, "Find a value that is proved to stand, beside one that is proved to fall."),
  keys(asked.design.find, (row) => [typed("From", row, 1), typed("To", row, 2)]),
  typed("Tolerance", asked.design, "tolerance"),
];

const sweep = () => [
  h("p.about", {}, "Solve the problem for each of some values, and plot the bounds."),
  keys(asked.sweep.vary, (row) => typed("Values", row, 1, { placeholder: "10, 15, 20" })),
];

const reliability = () => [
  h("p.about", {}, "Draw samples of the random numbers, and prove that each stands or falls."),
  !listOf(state.data.random).length &&
    button("Add a random number first", () => addEntry(["random"]), { class: "link" }),
  typed("Samples", asked.reliability, "samples"),
  typed("Seed", asked.reliability, "seed"),
];
