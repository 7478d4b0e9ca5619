// Tables whose keys are the user's own: parameters with their sliders, a stage's settings, values by material.

import { button, h } from "../dom.js";
import { dotted, freeName, get, set, tableOf } from "../keys.js";
import { niceStep, shown, toStep } from "../numbers.js";
import { edit } from "../server.js";
import { faultsAt, state } from "../state.js";
import { faultLines, input } from "./inputs.js";

/** Each slider's ends, which stay put until its value leaves them or rests on one. @type {Map<string, Point>} */
const ranges = new Map();
let slides = 0;

/** @param {Key} key @param {Schema} node */
export function mapTable(key, node) {
  const table = tableOf(get(state.data, key));
  const own = key.at(-1) === "parameters";
  const list = own ? undefined : key.at(-1) === "set" ? "keys" : "material-names";
  const kind = node.additionalProperties?.type ? "number" : "any";
  /** @param {any} event */
  function add({ target }) {
    const name = target.value.trim();
    target.value = "";
    if (name) edit([set([...key, freeName(name, Object.keys(table), "_")], own ? 1 : valueNow(key, name))]);
  }
  return h(
    "div.map",
    {},
    Object.keys(table).map((name, at) => row([...key, name], at, kind, list, own)),
    h("input.add", {
      list,
      onchange: add,
      "aria-label": `Add to ${dotted(key)}`,
      placeholder: `Add ${key.at(-1) === "set" ? "a key" : "a name"}…`,
    }),
  );
}

/** A stage's new setting starts at the file's own value. @param {Key} key @param {string} name */
const valueNow = (key, name) => (key.at(-1) === "set" && get(state.data, name.split("."))) || "";

/** @param {Key} key @param {number} at @param {string} kind @param {string | undefined} list @param {boolean} slides */
function row(key, at, kind, list, slides) {
  const [name, value] = [String(key.at(-1)), get(state.data, key)];
  const onchange = (/** @type {any} */ { target }) =>
    edit([{ do: "rename", key, name: target.value.trim() }]);
  const formula = typeof value === "string" ? get(state.numbers?.file.formulas, [value]) : undefined;
  return h(
    "div.entry",
    { key: at },
    h("input", { value: name, list, onchange, "aria-label": `Name of ${dotted(key)}`, spellcheck: "false" }),
    input(key, kind, {}, (typed) => [set(key, typed ?? "")]),
    button("×", () => edit([set(key, undefined)]), { "aria-label": `Delete ${name}`, class: "quiet" }),
    slides && typeof value === "number" && slider(key, value),
    formula !== undefined && h("p.about", {}, `which is ${shown(formula, 8)}`),
    faultLines(faultsAt(key), key),
  );
}

/** @param {Key} key @param {number} value */
function slider(key, value) {
  const name = `${state.file?.opened} ${dotted(key)}`;
  let [min, max] = ranges.get(name) ?? [NaN, NaN];
  if (!(min <= value && value <= max)) {
    const reach = niceStep(Math.abs(value) / 3 || 1);
    [min, max] = [toStep(value - reach, reach / 10), toStep(value + reach, reach / 10)];
    ranges.set(name, [min, max]);
  }
  const range = h("input", {
    type: "range",
    min,
    max,
    step: niceStep((max - min) / 200),
    value: String(value),
    "aria-label": `Slide ${key.at(-1)}`,
    oninput: (/** @type {any} */ { target }) => edit([set(key, Number(target.value))], `slide ${slides}`),
    onchange(/** @type {any} */ { target }) {
      slides++;
      if ([min, max].includes(Number(target.value))) ranges.delete(name);
    },
  });
  return h("div.slider", {}, h("span", {}, shown(min, 6)), range, h("span", {}, shown(max, 6)));
}
