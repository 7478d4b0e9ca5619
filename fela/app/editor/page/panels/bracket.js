// The answer, which is always in view: the proved bracket, how it is closing, and whether it is up to date.

import { button, h } from "../dom.js";
import { words } from "../numbers.js";
import { command } from "../server.js";
import { isCurrent, state, update } from "../state.js";

export function bracket() {
  const { result } = state;
  const stale = result !== null && !isCurrent(result);
  const warnings = result?.warnings.length ?? 0;
  return h(
    "section.bracket",
    {
      "aria-label": "The result",
      "data-state": !result ? "none" : stale ? "stale" : result.final ? "final" : "so far",
    },
    h(
      "div.answer",
      { class: stale && "stale", "aria-live": "polite", title: result?.sentence },
      result?.verdict &&
        h("span.verdict", { class: result.verdict }, words(result.verdict), h("small", {}, result.scope)),
      result?.brackets.map((each, at) => bounds(each, at ? "" : result.quantity)),
      result?.brackets.length === 0 && h("p.sentence", {}, result.sentence),
      !result && h("p.sentence.none", {}, "No result yet"),
      result?.brackets.length === 1 && funnel(result.rounds),
    ),
    h(
      "div.progress",
      {},
      h(
        "div.tags",
        {},
        stale && h("span.tag", {}, "Out of date"),
        !stale &&
          warnings > 0 &&
          button(`${warnings} warning${warnings > 1 ? "s" : ""}`, () => update({ tab: "Results" }), {
            class: "tag warning",
          }),
      ),
      h("span.doing", { class: state.work?.state, title: doing() }, doing()),
    ),
    state.work?.state === "working"
      ? button("Stop", () => command("stop"), { class: "run", title: "Keep the bounds so far" })
      : button("Solve", () => command("solve"), { class: "run" }),
  );
}

/** @param {Bracket} bracket @param {string} quantity */
function bounds({ label, lower, upper, gap }, quantity) {
  const range = lower && upper ? `${lower} – ${upper}` : lower ? `≥ ${lower}` : `≤ ${upper}`;
  return h(
    "div.bounds",
    {},
    h("span.label", {}, words([quantity, label].filter(Boolean).join(", "))),
    h("span.range", {}, h("strong", {}, range), gap && h("span.gap", {}, `gap ${gap}`)),
  );
}

/** A bar for each round's bracket, to the scale of the first. @param {Point[]} rounds */
function funnel(rounds) {
  const last = rounds.slice(-6);
  if (!last.length) return null;
  const [low, high] = last[0];
  const place = (/** @type {number} */ value) => (100 * (value - low)) / (high - low || 1);
  const bars = last.map(([lower, upper], at) =>
    h("rect", {
      x: place(lower),
      y: 18 - 3 * last.length + 6 * at,
      width: Math.max(place(upper) - place(lower), 1),
      height: 4,
      rx: 1,
    }),
  );
  return h("svg.funnel", { viewBox: "0 0 101 34", "aria-hidden": true }, bars);
}

function doing() {
  const { work, result } = state;
  if (!work || !isCurrent(work)) return "";
  return {
    working: `${work.doing}…`,
    done: result?.short ? "It stopped short of the gap" : "Finished",
    waiting: "Not solved",
    stopped: "Stopped",
    faulty: "Mend the input to solve it",
    failed: `The solve failed: ${work.reason}`,
  }[work.state];
}
