// The arithmetic of placing a light. A place is two points in metres: a strip's ends, or a figure's corners.

import { clamp } from "../common/dom.js";
import { isFigure, isLamp } from "../stage/leds.js";

export const NO_PLACE = { from: null, to: null, at: null };

const LEDS_A_METRE = 60;
// A light that is new on the plan is large enough for a finger, and small enough to leave room.
const NEW_STRIP_M = [0.8, 2];
const NEW_FIGURE_M = 0.7;
const SHORTEST_M = 0.1;
// A strip that leans by less than this share of its length is meant to be level, or upright.
const SNAPPING_SLOPE = 0.12;

// Returns "lamp", "figure" or "strip".
export function kindOf({ segments }) {
  if (segments.some(isFigure)) return "figure";
  return segments.every(isLamp) ? "lamp" : "strip";
}

export function moved(place, [right, up]) {
  return place.map(([x, y]) => [x + right, y + up]);
}

function newSize(light) {
  const [segment] = light.segments;
  if (kindOf(light) === "lamp") return [0, 0];
  if (kindOf(light) === "strip") return [clamp(segment.length / 4 / LEDS_A_METRE, ...NEW_STRIP_M), 0];
  const { width, height } = light.segments.find(isFigure);
  return [width, height].map((side) => (NEW_FIGURE_M * side) / Math.max(width, height));
}

// Returns a first place for a light, with its middle at this point.
export function newPlace(light, [x, y]) {
  const [width, height] = newSize(light);
  return [[x - width / 2, y - height / 2], [x + width / 2, y + height / 2]];
}

// Returns the light's place with one end (0 or 1) at this point. A figure keeps its proportions.
export function stretched(light, end, [x, y]) {
  const [[fixedX, fixedY], [oldX, oldY]] = [light.place[1 - end], light.place[end]];
  let [right, up] = [x - fixedX, y - fixedY];
  if (kindOf(light) === "figure") {
    const [oldRight, oldUp] = [oldX - fixedX, oldY - fixedY];
    const growth = Math.max((right * oldRight + up * oldUp) / (oldRight ** 2 + oldUp ** 2), 0);
    [right, up] = [growth * oldRight, growth * oldUp];
  } else if (Math.abs(up) < SNAPPING_SLOPE * Math.abs(right)) {
    up = 0;
  } else if (Math.abs(right) < SNAPPING_SLOPE * Math.abs(up)) {
    right = 0;
  }
  if (!(Math.hypot(right, up) >= SHORTEST_M)) return light.place;
  return light.place.map((point, index) => (index === end ? [fixedX + right, fixedY + up] : point));
}

// Returns the keys that the settings have for a place, to the centimetre.
export function keysOf(place) {
  const [from, to] = place.map((point) => point.map((metres) => Math.round(100 * metres) / 100));
  return String(from) === String(to) ? { ...NO_PLACE, at: from } : { ...NO_PLACE, from, to };
}
