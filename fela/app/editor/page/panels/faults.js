// The list of what is wrong. Each fault leads to its field, or to its line.

import { h } from "../dom.js";
import { idOf } from "../forms/inputs.js";
import { hasEntries, nodeAt } from "../forms/schema.js";
import { tableOf } from "../keys.js";
import { select, state, update } from "../state.js";
import { isKnownPart } from "./outline.js";
import { goToLine } from "./text.js";

export function faultList() {
  const rows = state.faults.map((fault) => {
    const place = fault.key || (fault.line && `line ${fault.line}`);
    return h(
      "button",
      { type: "button", onclick: () => goTo(fault) },
      place && h("b", {}, place, ": "),
      fault.cause,
    );
  });
  return rows.length > 0 && h("div.faults", { role: "alert" }, rows);
}

/** @param {Fault} fault */
function goTo(fault) {
  if (!fault.key || (state.tab === "Text" && fault.line)) return goToLine(fault.line ?? 1);
  const key = stepsOf(fault.key);
  const listAt = key.findLastIndex((_, at) => at > 0 && hasEntries(nodeAt(key.slice(0, at)) ?? {}));
  select(isKnownPart(fault.key) ? key.slice(0, Math.max(listAt, 0) + 1) : []);
  update({ tab: "Properties" });
  requestAnimationFrame(() => {
    const fields = key.map((_, at) => document.getElementById(idOf(key.slice(0, key.length - at))));
    fields.find(Boolean)?.focus();
  });
}

/** A dotted key's steps. A material's name may itself hold a dot, or be a number. @param {string} dotted @returns {Key} */
function stepsOf(dotted) {
  const steps = (/** @type {string} */ text) =>
    text
      .split(".")
      .filter(Boolean)
      .map((it) => (/^\d+$/.test(it) ? Number(it) : it));
  const material = Object.keys(tableOf(state.data.materials)).find((name) =>
    `${dotted}.`.startsWith(`materials.${name}.`),
  );
  return material
    ? ["materials", material, ...steps(dotted.slice(`materials.${material}`.length))]
    : steps(dotted);
}
