// The idle look, the microphone, and the strip's length and colour order.

import { call } from "./api.js";
import { byId, make, setText } from "./dom.js";
import { field } from "./fields.js";

const STANDING_INPUTS = [["", "The default"], ["system", "System sound"]];

const options = (pairs) => pairs.map(([value, text]) => make("option", { value }, text));

function menu(pairs, onChange) {
  return make("select", { onchange: ({ target }) => onChange(target.value) }, ...options(pairs));
}

const labelled = (key, title, description, input) => field(key, { label: title, description }, input);
const setHint = (input, text) => setText(input.parentElement.querySelector(".hint"), text);

export function rigControls(schema, change) {
  const earlier = {}; // so that trying another idle look does not lose this one's settings
  let names = [];
  let device = "";
  let hasController = false;
  const idle = menu(Object.keys(schema.idle_looks).map((name) => [name, name]), (name) =>
    change({ idle: earlier[name] ?? { name } }),
  );
  const microphone = menu([], (name) => change({ audio: { device: name || null } }));
  const { minimum: min, maximum: max } = schema.settings.leds;
  const leds = make("input", { type: "number", min, max, step: 1 });
  leds.onchange = () => change({ strip: { leds: leds.valueAsNumber || min } });
  const order = menu(schema.settings.order.enum.map((each) => [each, each]), (each) =>
    change({ strip: { order: each } }),
  );
  byId("rig-settings").replaceChildren(
    labelled("idle", "With no music", "", idle),
    labelled("device", "Microphone", "", microphone),
    labelled("leds", "Length", "", leds),
    labelled("order", "Colour order", "", order),
  );

  // The one in use is busy, and so is missing from the list.
  function showMicrophones() {
    const own = new Set([...names, device].filter((name) => !STANDING_INPUTS.some(([it]) => it === name)));
    const pairs = [...STANDING_INPUTS, ...[...own].map((name) => [name, name])];
    if (String(pairs) !== microphone.dataset.pairs) microphone.replaceChildren(...options(pairs));
    microphone.dataset.pairs = pairs;
    microphone.value = device;
  }
  async function listMicrophones() {
    ({ names } = await call("GET", "microphones").catch(() => ({ names })));
    showMicrophones();
  }
  microphone.onfocus = listMicrophones;
  listMicrophones();

  return {
    showSettings({ settings, controller_sets_strip: byController }) {
      earlier[settings.idle.name] = settings.idle;
      idle.value = settings.idle.name;
      setHint(idle, schema.idle_looks[settings.idle.name]);
      device = settings.audio.device ?? "";
      showMicrophones();
      leds.disabled = order.disabled = hasController = byController;
      if (!hasController && leds !== document.activeElement) leds.value = settings.strip.leds;
      order.value = settings.strip.order;
      setHint(leds, hasController ? "The WLED controller sets this." : "How many LEDs there are");
      setHint(order, hasController ? "Set this in WLED." : "Change it if red shows as another colour.");
    },
    showState({ input, leds: count }) {
      microphone.disabled = input.kind === "file" || input.kind === "pipe";
      setHint(microphone, `It is listening to ${input.name}.`);
      if (hasController) leds.value = count;
    },
  };
}
