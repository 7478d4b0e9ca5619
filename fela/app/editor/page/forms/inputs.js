// The single inputs that forms are made of. Each writes what was typed, right or wrong, so that none is lost.

import { h, menu } from "../dom.js";
import { dotted, entryNames, get, listOf, numberKeys, set, tableOf } from "../keys.js";
import { readNumber, shown } from "../numbers.js";
import { edit } from "../server.js";
import { faultsAt, state } from "../state.js";

// A number is taken once typing has paused so long, without waiting for Enter.
const PAUSE_MS = 500;
let pause = 0;
let visits = 0;

/** @param {Key} key */
export const idOf = (key) => `at-${dotted(key)}`;

/** @param {Value} value */
const asText = (value) =>
  value === undefined ? "" : typeof value === "object" ? JSON.stringify(value) : String(value);

/** How each kind of field reads its text. @type {Record<string, (typed: string) => Value>} */
const READERS = {
  number: readNumber,
  text: (typed) => typed || undefined,
  word: (typed) => (/^\s*\d+\s*$/.test(typed) ? Number(typed) : typed || undefined),
  any(typed) {
    try {
      return JSON.parse(typed) ?? typed;
    } catch {
      return readNumber(typed);
    }
  },
};

/**
 * @param {Key} key
 * @param {string} kind
 * @param {Record<string, any>} props
 * @param {(value: Value) => Edit[]} edits How a value is written, if not simply at its key.
 */
export function input(key, kind, props = {}, edits = (value) => [set(key, value)]) {
  const value = get(state.data, key);
  /** @param {HTMLInputElement} field */
  function commit(field) {
    clearTimeout(pause);
    const read = READERS[kind](field.value);
    if (asText(read) !== asText(get(state.data, key))) edit(edits(read), `${dotted(key)} ${visits}`);
  }
  const formula = typeof value === "string" ? get(state.numbers?.file.formulas, [value]) : undefined;
  return h("input", {
    id: idOf(key),
    "aria-label": dotted(key),
    "aria-invalid": faultsAt(key).length > 0,
    class: kind === "number" && (formula === undefined ? "number" : "number formula"),
    title: formula === undefined ? undefined : `${value} is ${shown(formula, 8)}`,
    value: asText(value),
    autocomplete: "off",
    spellcheck: "false",
    oninput(/** @type {any} */ { target }) {
      clearTimeout(pause);
      const whole = kind === "number" && !/^[-−+.=\s]*$/.test(target.value);
      if (whole) pause = setTimeout(() => target.isConnected && commit(target), PAUSE_MS);
    },
    onchange(/** @type {any} */ { target }) {
      commit(target);
      visits++;
    },
    ...props,
  });
}

/** A menu of values. The empty one leaves the key out. @param {Key} key @param {Value[]} values @param {string | null} unset @param {(value: Value) => Edit[]} edits */
export function choice(key, values, unset, edits = (value) => [set(key, value)]) {
  const value = get(state.data, key);
  const known = values.find((each) => String(each).toLowerCase() === asText(value).toLowerCase());
  const listed = value === undefined || known !== undefined ? values : [...values, value];
  /** @type {[string, string][]} */
  const options = listed.map((each) => [
    asText(each),
    { true: "yes", false: "no" }[asText(each)] ?? asText(each),
  ]);
  if (unset !== null || value === undefined) options.unshift(["", unset ?? "choose"]);
  const choose = (/** @type {string} */ text) => edit(edits(listed.find((each) => asText(each) === text)));
  const props = { id: idOf(key), "aria-label": dotted(key), "aria-invalid": faultsAt(key).length > 0 };
  return menu(options, asText(known ?? value), choose, { ...props, class: value === undefined && "unset" });
}

/** The names in the file that a key must be one of, or null if it is free. @param {Key} key @returns {string[] | null} */
export function namesFor(key) {
  const { data } = state;
  const name = key.findLast((step) => typeof step === "string");
  const materials = Object.keys(tableOf(data.materials));
  if (name === "material") return key[0] === "regions" ? [...new Set([...materials, "none"])] : materials;
  if (name === "dry" || name === "materials") return materials;
  if (name === "wall" || name === "fixed_to") return listOf(data.walls).flatMap((wall) => wall?.name ?? []);
  return name === "add" || name === "remove" ? entryNames(data) : null;
}

/** The lists that inputs suggest from. */
export function suggestions() {
  const list = (/** @type {string} */ id, /** @type {string[]} */ values) =>
    h(
      "datalist",
      { id, key: id },
      values.map((value) => h("option", { value })),
    );
  return [
    list("keys", [...numberKeys(state.data).keys()].slice(0, 400)),
    list("groups", state.scenes?.groups ?? []),
    list("material-names", Object.keys(tableOf(state.data.materials))),
  ];
}

/** @param {Fault[]} faults @param {Key} key The key that they are shown at, which needn't be repeated. */
export function faultLines(faults, key) {
  return faults.slice(0, 4).map((fault) => {
    const rest = fault.key.slice(dotted(key).length).replace(/^\./, "");
    return h("p.fault", {}, rest ? `${rest}: ${fault.cause}` : fault.cause);
  });
}
