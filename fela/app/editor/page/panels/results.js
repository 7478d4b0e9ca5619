// The whole result: its words, warnings, situations and pictures, and saving it.

import { button, h } from "../dom.js";
import { words } from "../numbers.js";
import { command, fetched } from "../server.js";
import { isCurrent, stageNames, state, update } from "../state.js";
import { resultAddress, situationShown } from "../viewing.js";
import { showPicture } from "./dialogs.js";
import { jobCard } from "./job.js";

/** The names of the pictures that the result at an address has. */
let pictures = { address: "", names: /** @type {string[]} */ ([]) };

export function results() {
  const { result, work } = state;
  const failure = work?.state === "failed" && h("p.fault", {}, `The solve failed: ${work.reason}`);
  if (!result) return h("div.results", {}, failure || h("p.about", {}, "Nothing has been solved yet."));
  const current = isCurrent(result);
  const situation = result.situations?.[situationShown() ?? 0];
  const details = [...(situation?.details ?? []), ...result.details].filter(
    (line) => line !== result.sentence,
  );
  return h(
    "div.results",
    { class: !current && "stale" },
    failure,
    !current && h("p.tag", {}, "Out of date: the problem has changed since"),
    h("p.headline", {}, result.final ? "" : "So far: ", result.sentence),
    button("Save result and report", () => command("save-result", { number: result.number }), {
      class: "primary",
      disabled: !current || !result.final || state.job?.state === "working",
    }),
    state.job?.kind === "result" && jobCard(state.job),
    result.warnings.map((warning) => h("p.warning", {}, warning)),
    result.situations && situations(result.situations),
    result.final && [h("h3", {}, "Pictures"), pictureButtons()],
    details.length > 0 && h("h3", {}, "Details"),
    details.length > 0 &&
      h(
        "div.details",
        {},
        details.map((line) => h("p", {}, line)),
      ),
  );
}

/** @param {NonNullable<Result["situations"]>} rows */
function situations(rows) {
  const chosen = situationShown();
  const items = rows.map((row, situation) => {
    const at = stageNames().indexOf(row.stage);
    const onclick = () => update({ situation, stage: at < 0 ? null : at });
    return h(
      "button.situation",
      { type: "button", "aria-pressed": situation === chosen, onclick },
      h(
        "b",
        {},
        [row.stage, row.time && `time ${row.time}`, row.combination].filter(Boolean).join(", ") || "As given",
      ),
      row.verdict && h("span.verdict", { class: row.verdict }, words(row.verdict)),
      h("span.about", {}, [row["worst factors"], row.note].filter(Boolean).join("; ")),
      row.verdict && h("span.number", {}, `${row.lower || "?"} – ${row.upper || "?"}`),
    );
  });
  return [h("h3", {}, "Situations"), h("div.situations", {}, items)];
}

function pictureButtons() {
  const address = resultAddress("pictures");
  if (address !== pictures.address) {
    const mine = (pictures = { address, names: /** @type {string[]} */ ([]) });
    fetched(address).then((names) => ((mine.names = names ?? []), update()));
  }
  const show = (/** @type {string} */ name) => showPicture(resultAddress(`${name}.png`), words(name));
  return h(
    "div.buttons",
    {},
    pictures.names.map((name) => button(words(name), () => show(name))),
  );
}
