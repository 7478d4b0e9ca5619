// A long job's progress, and then what it found and the files that it wrote.

import { button, h } from "../dom.js";
import { numberKeys, set } from "../keys.js";
import { command, edit } from "../server.js";
import { isCurrent, state } from "../state.js";
import { showPicture } from "./dialogs.js";

/** Each job's own mark on its files' addresses, since it may replace an earlier one's. @type {WeakMap<Job, number>} */
const stamps = new WeakMap();

/** @param {Job} job */
export function jobCard(job) {
  if (!stamps.has(job)) stamps.set(job, Date.now());
  const key = numberKeys(state.data).get(job.key ?? "");
  return h(
    "div.job",
    { "data-state": job.state, "aria-live": "polite" },
    job.state === "working" &&
      h(
        "div.running",
        {},
        h("progress"),
        button("Stop", () => command("stop-job"), { "aria-label": "Stop the job" }),
      ),
    job.state === "done" && !isCurrent(job) && h("p.tag", {}, "Out of date: the problem has changed since"),
    job.state !== "done" && job.progress.length > 0 && h("pre", {}, job.progress.join("\n")),
    job.state === "stopped" &&
      h("p", {}, "Stopped. The cases that had ended are kept, and a new run goes on from them."),
    job.state === "failed" && h("p.fault", {}, job.text),
    job.files?.filter(isPicture).map((file) => picture(file, `${addressOf(file)}?${stamps.get(job)}`)),
    job.state === "done" && h("pre", { class: job.kind !== "sweep" && "wrapped" }, job.text),
    h(
      "div.buttons",
      {},
      key &&
        typeof job.stands === "number" &&
        button(`Use ${job.stands}`, () => edit([set(key, job.stands)])),
      job.files?.filter((file) => !isPicture(file)).map(link),
    ),
  );
}

const isPicture = (/** @type {string} */ file) => file.endsWith(".png");
const addressOf = (/** @type {string} */ file) =>
  `files/${file.split("/").map(encodeURIComponent).join("/")}`;

/** @param {string} file @param {string} src */
function picture(file, src) {
  return h(
    "button.picture",
    { type: "button", onclick: () => showPicture(src, file) },
    h("img", { src, alt: file }),
  );
}

/** @param {string} file */
function link(file) {
  const how = file.endsWith(".html") ? { target: "_blank", rel: "noopener" } : { download: true };
  return h("a", { href: addressOf(file), ...how }, file);
}
