// The file's own text, with its faulty lines marked.

import { h } from "../dom.js";
import { command } from "../server.js";
import { state, update } from "../state.js";

// Typing is sent once it has paused so long. A longer pause starts a new step to undo.
const [PAUSE_MS, STEP_MS] = [250, 1500];
// A line's height in pixels, as the style sheet has it, and more lines than any screen shows.
const [LINE, IN_VIEW] = [18, 130];
let [pause, steps, lastTyped, scrolled] = [0, 0, 0, 0];

/** Send any typing that is waiting. */
export async function flushText() {
  if (!pause) return;
  clearTimeout(pause);
  pause = 0;
  const text = state.typed;
  const reply =
    text !== null && (await command("write", { text, merge: `typing ${steps}`, opened: state.file?.opened }));
  if (reply && state.typed === text) update({ typed: null });
}

/** @param {any} event */
function oninput({ target, timeStamp }) {
  if (timeStamp - lastTyped > STEP_MS) steps++;
  lastTyped = timeStamp;
  clearTimeout(pause);
  pause = setTimeout(flushText, PAUSE_MS);
  update({ typed: target.value });
}

export const textNow = () => state.typed ?? state.file?.text ?? "";

/** @param {HTMLTextAreaElement} area */
function made(area) {
  const [old, now] = [area.value, textNow()];
  if (old === now) return;
  let differs = 0;
  while (differs < now.length && old[differs] === now[differs]) differs++;
  const { scrollTop } = area;
  Object.assign(area, { value: now, selectionStart: differs, selectionEnd: differs, scrollTop });
}

export function textPane() {
  const count = textNow().split("\n").length;
  const first = Math.floor(scrolled / LINE);
  const faults = new Map(state.faults.map((fault) => [fault.line, fault.cause]));
  const numbers = Array.from({ length: Math.min(IN_VIEW, count - first) }, (_, at) => first + at + 1);
  /** @param {any} event */
  function onscroll({ target }) {
    scrolled = target.scrollTop;
    update();
  }
  return h(
    "div.text",
    {},
    h(
      "div.gutter",
      { "aria-hidden": true, style: { marginTop: `${-(scrolled % LINE)}px` } },
      numbers.map((line) =>
        h("div.line", { class: faults.has(line) && "faulty", title: faults.get(line) }, line),
      ),
    ),
    h("textarea", {
      "aria-label": "The problem file",
      spellcheck: "false",
      wrap: "off",
      oninput,
      onscroll,
      onblur: flushText,
      made,
    }),
  );
}

/** Put the cursor on a line, once the text is on show. @param {number} line */
export function goToLine(line) {
  update({ tab: "Text" });
  requestAnimationFrame(() => {
    const area = document.querySelector("textarea");
    const lines = textNow().split("\n");
    const start = lines.slice(0, line - 1).reduce((total, each) => total + each.length + 1, 0);
    area?.focus();
    area?.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
    area?.scrollTo(0, (line - 6) * LINE);
  });
}
