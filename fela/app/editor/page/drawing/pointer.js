// The mouse, pen or finger in the drawing: drawing, selecting, dragging, panning and zooming.

import { applied, same } from "../keys.js";
import { toStep } from "../numbers.js";
import { notify, select, state, update } from "../state.js";
import { addPoint, explainLocks, finishDrawing, insertPoint, reshape, selectGrip } from "./actions.js";
import { panned, toWorld, zoomed } from "./camera.js";
import { scene, sketch } from "./current.js";
import { gridStep, gripAt, groundAt, lineAt, middleAt, onLine, snapped } from "./finding.js";
import { distance, nearestOn } from "./geometry.js";
import { inserted, joined, moved, shifted, sidesOf } from "./reshaping.js";
import { sketchOf } from "./shapes.js";
import { seenFrom } from "./solids.js";
import { look, repaint, viewport } from "./viewport.js";

/** @import {Grip} from "./reshaping.js" */
/** @typedef {{drag(event: PointerEvent): void, click?(event: PointerEvent): void}} Gesture */

// A press that moves by fewer pixels than this is a click.
const SLIP = 3;
// Shifting more points than this at once would send the server an edit for each.
const MOST_SHIFTED = 200;
/** @type {{start: Point, data: Value, dragging: boolean, gesture: Gesture} | null} */
let press = null;

/** @param {MouseEvent} event @returns {Point} */
function pixelOf(event) {
  const { left, top } = /** @type {Element} */ (event.currentTarget).getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

/** @param {MouseEvent} event */
const pointOf = (event) => toWorld(viewport.camera, pixelOf(event));
/** @param {MouseEvent} event */
const snaps = (event) => state.snaps !== event.shiftKey;

/** @param {MouseEvent} event @param {Sketch} base @param {Shape[]} moving @param {Point[]} neighbours @returns {Point} */
function targetOf(event, base, moving, neighbours) {
  const [point, { camera }] = [pointOf(event), viewport];
  if (snaps(event)) return snapped(base, camera, point, moving, neighbours);
  return [toStep(point[0], gridStep(camera, false)), toStep(point[1], gridStep(camera, false))];
}

/** @param {MouseEvent} event */
function nextPoint(event) {
  const ends = [...state.drawn.slice(-1), ...state.drawn.slice(0, 1)];
  return targetOf(event, sketch(), [], ends);
}

/** @param {Edit[]} preview */
function show(preview) {
  // The panels need only know that a drag has begun.
  if (state.preview.length) state.preview = preview;
  else update({ preview });
}

/** @param {Sketch} base @param {Grip[]} grips @param {Edit[]} first @returns {Gesture["drag"]} */
function dragGrips(base, grips, first = []) {
  const shapes = grips.map((grip) => grip.shape);
  const neighbours = grips.flatMap(({ shape: { handles, closed, form }, index }) =>
    [index, index - 1, index + 1].flatMap((at) => {
      const handle = handles[closed ? (at + handles.length) % handles.length : at];
      return handle && form === "points" ? [handle] : [];
    }),
  );
  let explained = false;
  return (event) => {
    if (!explained) explainLocks(base, grips);
    explained = true;
    viewport.target = targetOf(event, base, shapes, neighbours);
    show([...first, ...moved(base, grips, viewport.target, gridStep(viewport.camera, snaps(event)))]);
  };
}

/** @param {Shape} shape @param {number} side @param {Point} at @returns {Gesture} */
function addAndDrag(shape, side, at) {
  const first = inserted(sketch(), shape, side, at);
  const stated = sketchOf(first.reduce(applied, state.data), state.numbers, sketch().stage, state.lines);
  const base = seenFrom(sketch().side, stated);
  const grip = { shape: base.shapes.find((each) => same(each.key, shape.key)) ?? shape, index: side + 1 };
  const drag = dragGrips(base, joined(base, grip), first);
  return { drag: (event) => (selectGrip(grip), drag(event)), click: () => insertPoint(shape, side, at) };
}

/** @param {PointerEvent} start @returns {Gesture["drag"]} */
function dragCamera(start) {
  const { camera } = viewport;
  return (event) => look(panned(camera, [event.clientX - start.clientX, event.clientY - start.clientY]));
}

/** @param {Sketch} base @param {Shape} shape @param {Point} from @returns {Gesture["drag"]} */
function dragShape(base, shape, from) {
  return (event) => {
    const [to, step] = [pointOf(event), gridStep(viewport.camera, snaps(event))];
    show(shifted(base, shape, [toStep(to[0] - from[0], step), toStep(to[1] - from[1], step)]));
  };
}

/** @param {PointerEvent} event @returns {Gesture} */
function gestureOf(event) {
  const [base, point, { camera }] = [sketch(), pointOf(event), viewport];
  if (event.button !== 0) return { drag: dragCamera(event) };
  if (state.tool) return { drag: dragCamera(event), click: (up) => addPoint(nextPoint(up)) };
  const grip = gripAt(base, camera, point, state.selected);
  if (grip) {
    selectGrip(grip);
    return { drag: dragGrips(base, event.altKey ? [grip] : joined(base, grip)) };
  }
  const middle = middleAt(base, camera, point, state.selected);
  if (middle) return addAndDrag(middle.shape, middle.side, middle.at);
  const line = lineAt(base, camera, point);
  const entry = line?.entry ?? groundAt(base, scene(), point);
  const click = () => select(entry ?? ["analysis"]);
  const shifts = line && same(line.entry, state.selected) && line.handles.length <= MOST_SHIFTED;
  return { drag: shifts ? dragShape(base, line, point) : dragCamera(event), click };
}

/** Give up the drag in hand, and say whether there was one. */
export function cancelDrag() {
  const was = press !== null;
  [press, viewport.target] = [null, null];
  update({ preview: [] });
  return was;
}

/** @param {HTMLElement} canvas @param {Point} point */
function showCursor(canvas, point) {
  const [base, { camera }] = [sketch(), viewport];
  if (state.tool) canvas.style.cursor = "crosshair";
  else if (gripAt(base, camera, point, state.selected)) canvas.style.cursor = "move";
  else if (middleAt(base, camera, point, state.selected)) canvas.style.cursor = "copy";
  else canvas.style.cursor = lineAt(base, camera, point) ? "pointer" : "default";
}

export const pointerHandlers = {
  /** @param {PointerEvent} event */
  onpointerdown(event) {
    const canvas = /** @type {HTMLElement} */ (event.currentTarget);
    // This commits any field first, so that the gesture starts from its value.
    canvas.focus({ preventScroll: true });
    canvas.setPointerCapture(event.pointerId);
    viewport.follows = false;
    press = { start: pixelOf(event), data: state.data, dragging: false, gesture: gestureOf(event) };
  },
  /** @param {PointerEvent} event */
  onpointermove(event) {
    viewport.pointer = pointOf(event);
    if (press) {
      press.dragging ||= distance(press.start, pixelOf(event)) > SLIP;
      if (press.dragging) press.gesture.drag(event);
    } else {
      viewport.target = state.tool ? nextPoint(event) : null;
      showCursor(/** @type {HTMLElement} */ (event.currentTarget), viewport.pointer);
    }
    repaint();
  },
  /** @param {PointerEvent} event */
  onpointerup(event) {
    const [ended, { preview }] = [press, state];
    cancelDrag();
    // Its edits are by index, so they are only for the problem that the press began on.
    if (ended && JSON.stringify(ended.data) !== JSON.stringify(state.data)) {
      if (preview.length) notify("The file changed during that drag, so nothing was moved.", true);
    } else if (ended?.dragging) reshape(preview);
    else ended?.gesture.click?.(event);
  },
  onpointercancel: cancelDrag,
  onpointerleave() {
    viewport.pointer = viewport.target = null;
    repaint();
  },
  /** @param {MouseEvent} event */
  ondblclick(event) {
    if (state.tool) return state.drawn.length && finishDrawing();
    const [base, point, { camera }] = [sketch(), pointOf(event), viewport];
    const shape = !gripAt(base, camera, point, state.selected) && lineAt(base, camera, point);
    if (!shape) return;
    const { segment } = nearestOn(shape.handles, point, shape.closed);
    const at = onLine({ ...shape, outline: shape.handles }, point, targetOf(event, base, base.shapes, []));
    if (sidesOf(base, shape).includes(segment)) insertPoint(shape, segment, at);
  },
  /** @param {WheelEvent} event */
  onwheel(event) {
    event.preventDefault();
    // A wheel that counts lines moves by about three where another moves by a hundred pixels.
    const pixels = event.deltaY * (event.deltaMode ? 33 : 1);
    look(zoomed(viewport.camera, pixelOf(event), Math.exp(-pixels / 500)));
  },
  oncontextmenu: () => false,
};
