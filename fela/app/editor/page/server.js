// Talking to the server. Commands go one at a time and in order, and an edit shows before it is confirmed.

import { applied } from "./keys.js";
import { notify, state, update } from "./state.js";

/**
 * @typedef {object} Command
 * @property {string} path
 * @property {() => BodyInit} body
 * @property {Edit[]} edits
 * @property {boolean} changes Whether it may change the problem.
 * @property {string} merge Commands with the same tag are one step to undo, and only the last need be sent.
 * @property {(answer: {answer: any} | null) => void} done
 */

/** @type {Command[]} */
const queue = [];
const CHANGING = new Set(["edit", "write", "undo", "redo", "take-disk"]);
/** The last data that the server could read. @type {Value} */
let confirmed = {};

/** Fetch JSON, or give null if it has gone. @param {string} path */
export async function fetched(path) {
  const response = await fetch(path).catch(() => null);
  if (response && !response.ok && response.status !== 410) notify(await response.text(), true);
  return response?.ok ? response.json() : null;
}

/** Give a command. Its answer is null if it was refused, which the user is told. @param {string} name @param {Record<string, any>} args */
export function command(name, args = {}) {
  const body = () => JSON.stringify(name === "edit" ? { ...args, revision: state.file?.revision } : args);
  return enqueue(`do/${name}`, body, args.edits, CHANGING.has(name), args.merge);
}

/** @param {File} file */
export const upload = (file) => enqueue(`drop?name=${encodeURIComponent(file.name)}`, () => file);

/** Change the problem, as one step to undo. @param {Edit[]} edits */
export async function edit(edits, merge = "") {
  if (state.file?.data === null) notify("The text can't be read. Mend it in the Text tab first.", true);
  else if (edits.length) {
    if (state.notice?.bad) update({ notice: null });
    const reply = await command("edit", { edits, merge });
    const copied = reply?.answer.join(" and ");
    if (copied)
      notify(`${copied} was measured along a line that has gone, so its points are now in the problem file.`);
    return reply;
  }
  return null;
}

/** @param {string} path @param {() => BodyInit} body @param {Edit[]} edits @returns {Promise<{answer: any} | null>} */
function enqueue(path, body, edits = [], changes = false, merge = "") {
  return new Promise((done) => {
    if (merge && queue.length > 1 && queue.at(-1)?.merge === merge) queue.pop()?.done(null);
    if (queue.push({ path, body, edits: changes ? edits : [], changes, merge, done }) === 1) work();
    showUnsent();
  });
}

async function work() {
  while (queue.length) {
    const reply = await post(queue[0]);
    const ended = queue.shift();
    if (reply) takeFile(reply.document);
    showUnsent();
    ended?.done(reply);
  }
}

/** @param {Command} command */
async function post(command) {
  const [path, body] = [command.path, command.body()];
  // A browser finishes sending a short request even if the page is being reloaded.
  const keepalive = typeof body === "string" && body.length < 20_000;
  try {
    const response = await fetch(path, { method: "POST", body, keepalive });
    if (response.ok) return await response.json();
    notify(await response.text(), true);
  } catch {
    notify("The editor can't be reached, so that wasn't done.", true);
  }
  return null;
}

function showUnsent() {
  const data = queue.flatMap((each) => each.edits).reduce(applied, confirmed);
  update({ data, unsent: queue.filter((each) => each.changes).length });
}

/** @param {ProblemFile | null} file */
function takeFile(file) {
  if (!file || file.number <= (state.file?.number ?? 0)) return;
  if (file.opened !== state.file?.opened) {
    confirmed = {};
    update({ starting: false, selected: ["analysis"], point: null, tool: null, drawn: [], faults: [] });
    update({
      stage: null,
      situation: null,
      side: "z",
      levels: {},
      numbers: null,
      typed: null,
      tab: file.data ? "Properties" : "Text",
    });
    if (file.restored)
      notify("Your unsaved work on this file was restored. Undo goes back to the saved one.");
  }
  confirmed = file.data ?? confirmed;
  if (file.data) update({ lines: file.lines });
  update({ file, numbers: file.numbers ?? state.numbers });
  gatherFaults();
}

/** The last faults stay until the new text has been read, so that they don't flicker. */
function gatherFaults() {
  const { file, work, scenes } = state;
  if (!file?.data) update({ faults: file?.faults ?? [] });
  else if (work?.revision === file.revision && work.state !== "working") update({ faults: work.faults });
  else if (scenes?.revision === file.revision) update({ faults: [] });
}

/** Follow all that the server posts. @param {() => void} lacksFile */
export function listen(lacksFile) {
  const events = new EventSource("events");
  /** @param {string} name @param {(data: any) => void} take */
  const on = (name, take) => events.addEventListener(name, (event) => take(JSON.parse(event.data)));
  events.onopen = () => update({ online: true });
  events.onerror = () => update({ online: false });
  on("document", async (file) => {
    if (!file) {
      update({ file });
      return lacksFile();
    }
    // While a command is out, this may be its own echo, and its edits would then show twice.
    while (queue.length) await new Promise((again) => setTimeout(again, 10));
    takeFile(file);
    showUnsent();
  });
  on("scene", (scenes) => (update({ scenes }), gatherFaults()));
  on("work", (work) => (update({ work }), gatherFaults()));
  on("result", (result) => update({ result }));
  on("job", (job) => update({ job }));
}
