// Switches between the Party, Room and More tabs.

import { byId } from "./dom.js";

const listeners = [];

export const currentTab = () => document.body.dataset.tab;

// Calls the listener whenever a tab is pressed, be it the current one or not.
export function onTab(listener) {
  listeners.push(listener);
}

function showTab(name) {
  document.body.dataset.tab = name;
  for (const tab of byId("tabs").children) {
    const panel = byId(tab.getAttribute("aria-controls"));
    panel.hidden = panel.id !== name;
    tab.ariaSelected = !panel.hidden;
  }
  document.querySelector("main").scrollTop = 0;
  for (const listener of listeners) listener(name);
}

export function setUpTabs() {
  for (const tab of byId("tabs").children) tab.onclick = () => showTab(tab.getAttribute("aria-controls"));
}
