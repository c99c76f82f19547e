// Draws the room at the top of every tab, with each light live in its place.

import { blankCanvas, byId, clamp } from "../common/dom.js";
import { currentTab } from "../common/tabs.js";
import { onPicture } from "../connection/live.js";
import { known } from "../connection/settings.js";
import { arrange } from "./arranging.js";
import { boxAround, boxBetween, cells, inset, middleOf, midpoint, splitOff } from "./geometry.js";
import { drawFigure, drawLamp, drawStrip, isFigure, isLamp } from "./leds.js";

const GLOW_M = 0.3;
const NARROWEST_GLOW_PX = 12;
const WIDEST_GLOW_PX = 56;
const LARGEST_PITCH_PX = 30;
export const SMALLEST_FIGURE_PX = 26;
// Under a light in the tray.
const NAME_PX = 16;

const listeners = [];
let held = null; // the `name` and `place` of a light under a finger, and the `arrangement` when it was taken

// Calls the listener after each drawing, with the lights and their arrangement.
export function onDrawn(listener) {
  listeners.push(listener);
}

// Shows a light at a place that it does not have yet, and keeps the view still meanwhile. Null ends that.
export function holdLight(light) {
  held = light;
}

// Returns a light's two ends or corners. The settings come first, as the picture lags behind a change.
function placeOf(shown) {
  if (held?.name === shown.name) return held.place;
  const written = known.lights.find((light) => light.name === shown.name);
  if (!written) return shown.place;
  if (written.from) return [written.from, written.to];
  if (!written.at) return null;
  if (!shown.place) return [written.at, written.at];
  const middle = midpoint(shown.place);
  return shown.place.map((point) => point.map((value, axis) => value - middle[axis] + written.at[axis]));
}

// Returns the picture's lights, each with its `name`, its `place` and its own `segments`.
function lightsOf({ room, segments }) {
  const rest = [...segments];
  return room.map((shown) => ({ name: shown.name, place: placeOf(shown), segments: rest.splice(0, shown.segments) }));
}

function drawInPlace(pen, segment, place, view) {
  const ends = place.map(view.toScreen);
  const reach = clamp(GLOW_M * view.scale, NARROWEST_GLOW_PX, WIDEST_GLOW_PX);
  if (isFigure(segment)) drawFigure(pen, segment, boxBetween(ends, SMALLEST_FIGURE_PX));
  else if (isLamp(segment)) drawLamp(pen, segment, midpoint(ends), reach);
  else drawStrip(pen, segment, ...ends, reach);
}

function drawInBox(pen, segment, box) {
  const [x, y] = middleOf(box);
  if (isFigure(segment)) {
    const pitch = Math.min(box.width / segment.width, box.height / segment.height, LARGEST_PITCH_PX);
    drawFigure(pen, segment, boxAround([x, y], pitch * segment.width, pitch * segment.height));
  } else if (isLamp(segment)) {
    drawLamp(pen, segment, [x, y], Math.min(box.width / 2, box.height / 2, WIDEST_GLOW_PX));
  } else {
    drawStrip(pen, segment, [box.left, y], [box.left + box.width, y], Math.min(box.height, WIDEST_GLOW_PX));
  }
}

// Draws a light's figures side by side, and under them a row for each of its strips.
function drawInCell(pen, segments, cell) {
  const [figures, strips] = [segments.filter(isFigure), segments.filter((segment) => !isFigure(segment))];
  const stripsShare = figures.length ? Math.min(strips.length / 6, 0.5) : 1;
  const [upper, lower] = splitOff(cell, stripsShare * cell.height);
  const boxes = [...cells(upper, figures.length, figures.length), ...cells(lower, strips.length, 1)];
  [...figures, ...strips].forEach((segment, index) => drawInBox(pen, segment, inset(boxes[index], 8, 2)));
}

function draw(picture) {
  const { pen, ...size } = blankCanvas(byId("leds"));
  if (!size.width) return; // it is hidden
  const isEditing = currentTab() === "room";
  // With no light in the settings the picture has a bare strip, which cannot be placed.
  const lights = isEditing && !known.lights.length ? [] : lightsOf(picture);
  const arrangement = held?.arrangement ?? arrange(lights, size, isEditing);
  pen.globalCompositeOperation = "lighter";
  for (const { name, place, segments } of lights) {
    const cell = arrangement.cells.get(name);
    if (place) segments.forEach((segment) => drawInPlace(pen, segment, place, arrangement.view));
    else if (cell) drawInCell(pen, segments, isEditing ? splitOff(cell, NAME_PX)[0] : cell);
  }
  for (const listener of listeners) listener(lights, arrangement);
}

export function setUpStage() {
  onPicture(draw);
}
