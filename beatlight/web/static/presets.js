// A button for each preset, and the form that stores and deletes them.

import { byId, make, setText } from "./dom.js";

// `act` sends an action and a name, and resolves to whether it worked. Returns what shows them.
export function presetControls(act) {
  const field = byId("preset-name");
  let names = [];
  const typed = () => names.find((name) => name.toLowerCase() === field.value.trim().toLowerCase());

  function showForm() {
    setText(byId("store"), typed() ? "Replace" : "Store");
    byId("delete").hidden = !typed();
  }
  async function send(action) {
    if (await act(action, field.value)) field.value = "";
    showForm();
  }
  field.oninput = showForm;
  byId("delete").onclick = () => send("delete");
  byId("preset-form").onsubmit = (event) => {
    event.preventDefault();
    send("store");
  };

  return function show({ presets, preset }) {
    if (presets.join("\n") !== names.join("\n")) {
      names = presets;
      byId("presets").replaceChildren(...names.map((name) => make("button", { onclick: () => act("show", name) }, name)));
      byId("preset-names").replaceChildren(...names.map((value) => make("option", { value })));
      showForm();
    }
    for (const button of byId("presets").children) button.ariaPressed = button.textContent === preset;
  };
}
