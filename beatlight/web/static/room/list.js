// Lists the lights, each with how it is doing, Find and a switch.

import { byId, make, setText } from "../common/dom.js";
import { complain } from "../common/notice.js";
import { currentTab } from "../common/tabs.js";
import { onPicture } from "../connection/live.js";
import { act, changeLight, known, onSettings } from "../connection/settings.js";
import { selectLight } from "./views.js";

let rows = new Map(); // by the light's name

// Makes a light blink for a few seconds.
export function findLight(name) {
  act("lights/find", { name }).catch(complain);
}

export function problemOf(name, state) {
  return state.failing.find(({ output }) => output === name)?.problem ?? "";
}

function makeRow(name) {
  const status = make("small");
  const open = make("button", { className: "light", onclick: () => selectLight(name) }, make("b", {}, name), status);
  const find = make("button", { ariaLabel: `Find ${name}`, onclick: () => findLight(name) }, "Find");
  const power = make("input", { type: "checkbox", role: "switch", ariaLabel: name });
  power.onchange = () => changeLight(name, { enabled: power.checked });
  return { element: make("li", {}, open, find, power), status, find, power };
}

function showSettings({ lights, simulated }) {
  byId("simulated").hidden = !simulated;
  const names = lights.map((light) => light.name);
  if (names.join("\n") !== [...rows.keys()].join("\n")) {
    rows = new Map(names.map((name) => [name, makeRow(name)]));
    byId("lights").replaceChildren(...[...rows.values()].map((row) => row.element));
  }
  for (const { name, enabled } of lights) rows.get(name).power.checked = enabled;
}

function inWords({ type, brightness }, { leds }) {
  const size = leds > 1 ? `${leds} LEDs` : "lamp";
  return [type, size, ...(brightness < 1 ? [`${Math.round(100 * brightness)}%`] : [])].join(" · ");
}

function showState(state) {
  if (currentTab() !== "room") return;
  for (const light of known.lights) {
    const running = state.lights.find(({ name }) => name === light.name);
    if (!running) continue;
    const { status, find } = rows.get(light.name);
    const problem = problemOf(light.name, state);
    setText(status, problem || inWords(light, running));
    status.classList.toggle("failing", Boolean(problem));
    find.classList.toggle("lit", running.signal === "find");
  }
}

export function setUpLightList() {
  onSettings(showSettings);
  onPicture(showState);
}
