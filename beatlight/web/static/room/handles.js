// Lays a handle over each light on the stage, by which a finger, a mouse or the arrow keys move it.
//
// The selected light also has a knob at each end, which turns and stretches it.

import { byId, clamp, make, preventFlings, setText } from "../common/dom.js";
import { currentTab } from "../common/tabs.js";
import { changeLight } from "../connection/settings.js";
import { boxAround, boxBetween, inset, midpoint } from "../stage/geometry.js";
import { SMALLEST_FIGURE_PX, holdLight, onDrawn } from "../stage/stage.js";
import { NO_PLACE, keysOf, kindOf, moved, newPlace, stretched } from "./places.js";
import { selectLight, selectedLight } from "./views.js";

const FINGER_PX = 40;
// A press that moves less than this is a tap.
const DRAG_PX = 6;
const KEY_STEPS_M = { ArrowLeft: [-0.1, 0], ArrowRight: [0.1, 0], ArrowUp: [0, 0.1], ArrowDown: [0, -0.1] };
const GAP_M = 1.2;

const handles = new Map(); // by the light's name: its `grip` and its `caption`
const knobs = [0, 1].map(() => make("span", { className: "knob" }));
let drawn = { lights: [], arrangement: null };

const drawnLight = (name) => drawn.lights.find((light) => light.name === name);

// Gives a light a first place without dragging, to the right of all that have one.
export function placeBesideTheOthers(name) {
  const points = drawn.lights.flatMap((light) => light.place ?? []);
  const [x, y] = points.reduce((furthest, point) => (point[0] > furthest[0] ? point : furthest), points[0] ?? [0, 0]);
  changeLight(name, keysOf(newPlace(drawnLight(name), [x + GAP_M, y])));
}

// Returns where a pointer is on the stage, or the nearest point of it.
function pointOf({ clientX, clientY }) {
  const { left, top, width, height } = byId("leds").getBoundingClientRect();
  return [clamp(clientX - left, 0, width), clamp(clientY - top, 0, height)];
}

// Follows a pointer until it lifts, and then sets the light's place. `placeAt` gives that for a point.
function drag(press, light, placeAt) {
  const { currentTarget: element, pointerId } = press;
  const { arrangement } = drawn;
  const [startX, startY] = pointOf(press);
  let place = null;
  element.setPointerCapture(pointerId);
  element.onpointermove = (event) => {
    const [x, y] = pointOf(event);
    if (event.pointerId !== pointerId || (!place && Math.hypot(x - startX, y - startY) < DRAG_PX)) return;
    place = placeAt(arrangement.view.toRoom([x, y]));
    holdLight({ name: light.name, place, arrangement });
  };
  element.onpointerup = element.onpointercancel = (event) => {
    element.onpointermove = element.onpointerup = element.onpointercancel = null;
    holdLight(null);
    if (!place || event.type === "pointercancel") return;
    const isInTray = arrangement.tray.height > 0 && pointOf(event)[1] > arrangement.tray.top;
    changeLight(light.name, isInTray ? NO_PLACE : keysOf(place));
  };
}

function dragWhole(press, name) {
  selectLight(name);
  const light = drawnLight(name);
  const [startX, startY] = drawn.arrangement.view.toRoom(pointOf(press));
  const place = light.place ?? newPlace(light, [startX, startY]);
  drag(press, light, ([x, y]) => moved(place, [x - startX, y - startY]));
}

function dragEnd(press, end) {
  const light = drawnLight(selectedLight().name);
  drag(press, light, (point) => stretched(light, end, point));
}

function moveByKey(event, name) {
  const [step, { place }] = [KEY_STEPS_M[event.key], drawnLight(name)];
  if (!step || !place) return;
  event.preventDefault();
  changeLight(name, keysOf(moved(place, step)));
}

function makeHandle(name) {
  const grip = make("button", { className: "grip", ariaLabel: `Move ${name}`, onclick: () => selectLight(name) });
  grip.onpointerdown = (event) => dragWhole(event, name);
  grip.onkeydown = (event) => moveByKey(event, name);
  const caption = make("span", { className: "caption" }, make("bdi", {}, name));
  knobs[0].before(grip, caption);
  return { grip, caption };
}

function position(element, box, radians = 0) {
  for (const side of ["left", "top", "width", "height"]) element.style[side] = `${box[side]}px`;
  element.style.rotate = `${radians}rad`;
}

function showOnPlan({ grip, caption }, light, ends) {
  const [[x1, y1], [x2, y2]] = ends;
  const isStrip = kindOf(light) === "strip";
  const box = boxBetween(ends, isStrip ? 0 : SMALLEST_FIGURE_PX);
  if (isStrip) {
    const length = Math.max(Math.hypot(x2 - x1, y2 - y1), FINGER_PX);
    position(grip, boxAround(midpoint(ends), length, FINGER_PX), Math.atan2(y2 - y1, x2 - x1));
  } else {
    position(grip, inset(box, (SMALLEST_FIGURE_PX - FINGER_PX) / 2));
  }
  position(caption, boxAround([midpoint(ends)[0], box.top + box.height + 16], 110, 16));
}

function showInTray({ grip, caption }, cell) {
  position(grip, inset(cell, 2));
  position(caption, { ...inset(cell, 4), top: cell.top + cell.height - 19, height: 16 });
}

function showHandles(lights, arrangement) {
  drawn = { lights, arrangement };
  if (currentTab() !== "room") return;
  for (const [name, { grip, caption }] of handles) {
    if (drawnLight(name)) continue;
    grip.remove();
    caption.remove();
    handles.delete(name);
  }
  const selected = drawnLight(selectedLight()?.name);
  for (const light of lights) {
    if (!handles.has(light.name)) handles.set(light.name, makeHandle(light.name));
    const [handle, cell] = [handles.get(light.name), arrangement.cells.get(light.name)];
    if (light.place) showOnPlan(handle, light, light.place.map(arrangement.view.toScreen));
    else if (cell) showInTray(handle, cell);
    handle.grip.classList.toggle("selected", light === selected);
  }
  knobs.forEach((knob, end) => {
    knob.hidden = !selected?.place || kindOf(selected) === "lamp";
    if (!knob.hidden) position(knob, boxAround(arrangement.view.toScreen(selected.place[end]), 32, 32));
  });
  setText(knobs[0], selected && kindOf(selected) === "strip" ? "1" : ""); // where its first LED is
  position(byId("tray"), arrangement.tray);
  byId("tray").hidden = !arrangement.tray.height;
  byId("floor-hint").hidden = !lights.length || lights.some((light) => light.place);
}

export function setUpHandles() {
  knobs.forEach((knob, end) => (knob.onpointerdown = (event) => dragEnd(event, end)));
  byId("handles").append(...knobs);
  preventFlings(byId("handles"));
  onDrawn(showHandles);
}
