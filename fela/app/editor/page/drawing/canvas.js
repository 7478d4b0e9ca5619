// The drawing: one canvas, painted in layers from the ground up.

import { h } from "../dom.js";
import { shown, toStep } from "../numbers.js";
import { isCurrent, isSolid, sideShown, stageShown, state } from "../state.js";
import { viewAt } from "../viewing.js";
import { toPixel } from "./camera.js";
import { anyScene, scene, sketch } from "./current.js";
import { gridStep } from "./finding.js";
import { onkeydown } from "./keyboard.js";
import { paintDrawn, paintFaults, paintGrid, paintHandles, paintScales } from "./paint-guides.js";
import {
  paintInside,
  paintRegions,
  paintSpans,
  paintSceneGround,
  paintSceneSymbols,
  paintSketchGround,
  paintSketchSymbols,
} from "./paint-model.js";
import { paintDiagrams, paintField, valueAt } from "./paint-result.js";
import { Pen } from "./pen.js";
import { pointerHandlers } from "./pointer.js";
import { AXES } from "./solids.js";
import { repaint, viewport, whole } from "./viewport.js";

// What is left of a result that is out of date: enough to compare by, and too little to mistake.
const STALE = 0.22;
const resizing = new ResizeObserver(repaint);
/** @type {HTMLCanvasElement | null} */
let element = null;
let opened = "";

export function drawing() {
  const label = "The section. N and P select a point, the arrows move it, A adds one and Delete removes it.";
  return h("canvas", {
    tabindex: 0,
    role: "application",
    "aria-label": label,
    onkeydown,
    ...pointerHandlers,
    made,
  });
}

/** @param {HTMLCanvasElement} canvas */
function made(canvas) {
  if (canvas !== element) {
    resizing.disconnect();
    resizing.observe((element = canvas));
    viewport.paint = () => paint(canvas);
  }
  const subject = `${state.file?.opened} ${sideShown()}`;
  if (opened !== subject) [opened, viewport.follows] = [subject, true];
  repaint();
}

/** @param {HTMLCanvasElement} canvas */
function paint(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  if (!width || !height) return;
  const camera = viewport.follows ? whole(width, height) : { ...viewport.camera, width, height };
  viewport.camera = camera;
  canvas.dataset.camera = JSON.stringify(camera);

  const [pen, shapes, view] = [new Pen(canvas, camera), sketch(), viewAt(stageShown())];
  const then = view && isCurrent(view.result) ? view.scene : null;
  const model = (scene() && then) ?? scene() ?? (shapes.data.mesh?.file ? anyScene() : null);
  const strength = view && isCurrent(view.result) ? 1 : STALE;
  const colours = state.numbers?.colours ?? {};
  paintGrid(pen);
  if (view?.cut && strength === 1) paintSceneGround(pen, view.cut);
  else if (model) {
    paintSceneGround(pen, model);
    paintRegions(
      pen,
      shapes,
      colours,
      shapes.shapes.filter((shape) => shape.span),
    );
  } else paintSketchGround(pen, shapes, colours);
  pen.faintly(strength, () => view?.field && paintField(pen, view.field));
  if (model) paintSceneSymbols(pen, model);
  else paintSketchSymbols(pen, shapes);
  if (model && isSolid()) paintInside(pen, shapes);
  paintSpans(pen, shapes);
  pen.faintly(strength, () => view?.diagrams && paintDiagrams(pen, view.diagrams));
  paintFaults(pen, shapes);
  paintHandles(pen, shapes);
  paintDrawn(pen);
  paintScales(pen);
  showReadings(pen, strength === 1 && !state.tool ? view : null);
}

/** Tell the pointer's place, and the view's value there. @param {Pen} pen @param {View | null} view */
function showReadings(pen, view) {
  const { camera, pointer, target } = viewport;
  const place = target ?? pointer?.map((value) => toStep(value, gridStep(camera, false)));
  const value = view && pointer ? valueAt(view, camera, pointer) : "";
  const readout = document.getElementById("readout");
  const coordinates = place?.map((each, axis) => `${AXES[sideShown()][axis]} ${shown(each, 9)}`);
  const text = coordinates ? [...coordinates, value].join("   ").trim() : "";
  if (readout && readout.textContent !== text) readout.textContent = text;
  if (!value || !pointer) return;
  const [x, y] = toPixel(camera, pointer);
  const right = x < camera.width - 180;
  pen.text(value, [x + (right ? 14 : -10), y - 12], "#14202a", right ? "left" : "right", 13);
}
