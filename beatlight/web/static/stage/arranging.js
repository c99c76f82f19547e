// Works out where on the stage each light is drawn.
//
// Lights with a place are drawn there, on the floor plan. The others get a cell each, in a tray.

import { cells, inset, isInside, splitOff, viewOf } from "./geometry.js";
import { isFigure, isLamp } from "./leds.js";

// While lights are being placed, the plan is at least this wide and has a margin to drag into.
const PLAN = { leastM: 4, marginPx: 36 };
const PICTURE = { leastM: 1, marginPx: 20 };
// A light that is dropped closer than this to the edge makes the plan zoom out.
const EDGE_PX = 14;
const TRAY = { columns: 4, rowPx: 56, titlePx: 22, mostRows: 2 };
const STRIPS_A_COLUMN = 5;
// A row of matrices and lamps is as high as this many strips.
const COMPACT_ROWS = 4;

let planned = null; // the `view` in which lights are being placed, and the stage's `width` then

const isCompact = ({ segments }) => segments.some(isFigure) || segments.every(isLamp);

// Returns the cells of a tray in which each light can be picked up.
function trayCells(lights, box) {
  const columns = Math.max(Math.min(lights.length, TRAY.columns), Math.ceil(lights.length / TRAY.mostRows));
  const [, belowTitle] = splitOff(box, box.height - TRAY.titlePx);
  const boxes = cells(belowTitle, lights.length, columns);
  return new Map(lights.map((light, index) => [light, boxes[index]]));
}

// Returns cells that make a good picture: matrices and lamps side by side, and below them the strips.
function pictureCells(lights, box) {
  const [compact, strips] = [lights.filter(isCompact), lights.filter((light) => !isCompact(light))];
  const columns = Math.ceil(strips.length / STRIPS_A_COLUMN);
  const rows = strips.length && Math.ceil(strips.length / columns);
  const [upper, lower] = splitOff(box, (box.height * rows) / (rows + (compact.length && COMPACT_ROWS)));
  const boxes = [...cells(upper, compact.length, compact.length), ...cells(lower, strips.length, columns)];
  return new Map([...compact, ...strips].map((light, index) => [light, boxes[index]]));
}

// Returns the boxes of the plan and of the tray.
function shareOut(whole, placedCount, looseCount, isEditing) {
  if (!looseCount) return splitOff(whole, 0);
  if (isEditing) {
    const rows = Math.min(Math.ceil(looseCount / TRAY.columns), TRAY.mostRows);
    return splitOff(whole, TRAY.titlePx + rows * TRAY.rowPx);
  }
  if (!placedCount) return splitOff(whole, whole.height);
  return whole.width > 2 * whole.height ? cells(whole, 2, 2) : splitOff(whole, whole.height / 3);
}

function fittedView(points, plan, { leastM, marginPx }) {
  return viewOf(points, inset(plan, marginPx, Math.min(marginPx, plan.height / 6)), leastM);
}

// Keeps the view for as long as every light is in it, so that a light stays where it was dropped.
function steadyView(points, plan) {
  const isInView = (point) => isInside(planned.view.toScreen(point), inset(plan, EDGE_PX));
  if (planned?.width !== plan.width || !points.every(isInView)) {
    planned = { view: fittedView(points, plan, PLAN), width: plan.width };
  }
  return planned.view;
}

// Takes lights, each with its `segments` and its `place` or null. Returns the `view` of the plan, the box
// of the `tray`, and the `cells` of the lights that are in it.
export function arrange(lights, { width, height }, isEditing) {
  const [placed, loose] = [lights.filter((light) => light.place), lights.filter((light) => !light.place)];
  const whole = { left: 0, top: 0, width, height };
  const [plan, tray] = shareOut(whole, placed.length, loose.length, isEditing);
  const points = placed.flatMap((light) => light.place);
  if (!isEditing) planned = null;
  const view = isEditing ? steadyView(points, plan) : fittedView(points, plan, PICTURE);
  const boxes = isEditing ? trayCells(loose, tray) : pictureCells(loose, inset(tray, 6));
  return { view, tray, cells: new Map([...boxes].map(([light, box]) => [light.name, box])) };
}
