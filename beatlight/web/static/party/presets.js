// A button for each preset, and the form on the More tab that stores and deletes them.

import { byId, make, setText } from "../common/dom.js";
import { complain } from "../common/notice.js";
import { save } from "../common/saving.js";
import { act, onSettings } from "../connection/settings.js";

let names = [];

function showForm() {
  const typed = byId("preset-name").value.trim().toLowerCase();
  const exists = names.some((name) => name.toLowerCase() === typed);
  setText(byId("store"), exists ? "Replace" : "Store");
  byId("delete").hidden = !exists;
}

async function send(action) {
  const field = byId("preset-name");
  if (await save(`presets/${action}`, { name: field.value })) field.value = "";
  showForm();
}

function showPresets({ presets, preset: showing }) {
  if (presets.join("\n") !== names.join("\n")) {
    names = presets;
    const button = (name) => make("button", { onclick: () => act("presets/show", { name }).catch(complain) }, name);
    byId("presets").replaceChildren(...names.map(button));
    byId("preset-names").replaceChildren(...names.map((value) => make("option", { value })));
    showForm();
  }
  for (const button of byId("presets").children) button.ariaPressed = button.textContent === showing;
}

export function setUpPresets() {
  byId("preset-name").oninput = showForm;
  byId("delete").onclick = () => send("delete");
  byId("preset-form").onsubmit = (event) => {
    event.preventDefault();
    send("store");
  };
  onSettings(showPresets);
}
