// Knows which view the Room tab shows, and which light is selected.

import { byId } from "../common/dom.js";
import { known } from "../connection/settings.js";

const VIEWS = ["overview", "editor", "adding", "pairing"];

const listeners = [];
let selected = null; // the light's `name` and `index`, and the `count` of lights, when it was last seen

export const currentView = () => VIEWS.find((id) => !byId(id).hidden);

export function showView(name) {
  if (name !== "editor") selected = null;
  if (name === currentView()) return;
  for (const id of VIEWS) byId(id).hidden = id !== name;
  document.querySelector("main").scrollTop = 0;
}

// Returns the settings of the selected light, or null. It stays selected when it is renamed.
export function selectedLight() {
  if (!selected) return null;
  const { lights } = known;
  let index = lights.findIndex((light) => light.name === selected.name);
  if (index < 0 && lights.length === selected.count) index = selected.index;
  selected = index < 0 ? null : { name: lights[index].name, index, count: lights.length };
  return lights[index] ?? null;
}

export function onSelect(listener) {
  listeners.push(listener);
}

// Opens the editor on a light.
export function selectLight(name) {
  // What was being typed belongs to the light that was selected until now.
  if (byId("editor").contains(document.activeElement)) document.activeElement.blur();
  selected = { name };
  showView("editor");
  for (const listener of listeners) listener();
}
