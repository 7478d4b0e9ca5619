// The sketch and the scene of the problem on show.

import { applied } from "../keys.js";
import { isCurrent, sideShown, stageShown, state } from "../state.js";
import { sketchOf } from "./shapes.js";
import { seenFrom } from "./solids.js";

/** @type {{inputs: unknown[], sketch: Sketch} | null} */
let last = null;
/** The scene that was last known to be true, and a fingerprint of its shapes. */
let proved = { scene: /** @type {Scene | null} */ (null), shapes: NaN };

/** The sketch, with the drag in hand. */
export function sketch() {
  const [stage, { data, numbers, preview, lines }] = [stageShown(), state];
  const inputs = [data, numbers, preview, lines, stage, sideShown()];
  if (!last || last.inputs.some((input, at) => input !== inputs[at])) {
    const stated = sketchOf(preview.reduce(applied, data), numbers, stage, lines);
    last = { inputs, sketch: seenFrom(sideShown(), stated) };
  }
  return last.sketch;
}

/** The engine's own picture of the model. After an edit that moved nothing, the last one serves meanwhile. */
export function scene() {
  const latest = onShow(state.scenes?.scenes[Math.max(stageShown(), 0)]);
  const shapes = fingerprint(sketch());
  if (isCurrent(state.scenes)) proved = { scene: latest, shapes };
  else if (isCurrent(state.work) && state.work?.state === "faulty") return null;
  return latest === proved.scene && shapes === proved.shapes ? latest : null;
}

/** Any scene at all, for ground that has no shapes. */
export const anyScene = () => onShow(state.scenes?.scenes.find(Boolean));

/** @param {Scene | null | undefined} scene */
const onShow = (scene) => (sideShown() === "z" ? scene : scene?.sides?.[sideShown()]) ?? null;

/** @param {Sketch} sketch */
function fingerprint({ shapes }) {
  let [sum, weight] = [shapes.length, 1];
  for (const shape of shapes) {
    for (const [x, y] of shape.outline) sum += (x + Math.E * y) * Math.sqrt(++weight);
  }
  return sum;
}
