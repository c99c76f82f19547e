// The idle look, the microphone, and the length and colour order of `strip`.

import { byId, make, setText } from "../common/dom.js";
import { field, menu, setOptions } from "../common/fields.js";
import { onTab } from "../common/tabs.js";
import { LONG_TIMEOUT_MS, call } from "../connection/api.js";
import { onPicture } from "../connection/live.js";
import { change, known, onSettings } from "../connection/settings.js";

const STANDING_INPUTS = new Map([["", "The default"], ["system", "System sound"]]);

const selfNamed = (names) => names.map((name) => [name, name]);
const setHint = (input, text) => setText(input.parentElement.querySelector(".hint"), text);

function idleField(schema) {
  const earlierKeys = {}; // so that trying another idle look does not lose this one's
  const select = menu(selfNamed(Object.keys(schema.idle_looks)), (name) =>
    change({ idle: earlierKeys[name] ?? { name } }),
  );
  onSettings(({ settings: { idle } }) => {
    earlierKeys[idle.name] = idle;
    select.value = idle.name;
    setHint(select, schema.idle_looks[idle.name] ?? "");
  });
  return field("idle", { label: "With no music" }, select);
}

function microphoneField() {
  const select = menu([], (name) => change({ audio: { device: name || null } }));
  let freeNames = [];

  // The one in use is busy, and so is not among the free ones.
  function show() {
    const device = known.settings.audio.device ?? "";
    const pairs = [...new Map([...selfNamed([...STANDING_INPUTS.keys(), ...freeNames, device]), ...STANDING_INPUTS])];
    if (String(pairs) !== select.dataset.pairs) setOptions(select, pairs);
    select.dataset.pairs = pairs;
    select.value = device;
  }
  async function list() {
    const answer = await call("GET", "microphones", undefined, LONG_TIMEOUT_MS).catch(() => null);
    if (!answer) return;
    freeNames = answer.names;
    show();
  }

  select.onfocus = list;
  onTab((name) => name === "more" && list());
  onSettings(show);
  onPicture(({ input }) => {
    select.disabled = input.kind === "file" || input.kind === "pipe";
    setHint(select, `It is listening to ${input.name}.`);
  });
  return field("device", { label: "Microphone" }, select);
}

// These two are hidden if every light has a length of its own, which the Room tab sets.
function stripFields(schema) {
  const { minimum: min, maximum: max } = schema.settings.leds;
  const leds = make("input", { type: "number", min, max, step: 1 });
  leds.onchange = () => change({ strip: { leds: leds.valueAsNumber || min } });
  const order = menu(selfNamed(schema.settings.order.enum), (each) => change({ strip: { order: each } }));
  const fields = [
    field("leds", { label: "Length", description: "How many LEDs there are" }, leds),
    field("order", { label: "Colour order", description: "Change it if red shows as another colour." }, order),
  ];
  onSettings(({ settings: { strip }, lights, controller_sets_strip: isSetByController }) => {
    const hasStrip = !isSetByController && lights.some((light) => light.on_the_strip);
    for (const each of fields) each.hidden = !hasStrip;
    if (leds !== document.activeElement) leds.value = strip.leds;
    order.value = strip.order;
  });
  return fields;
}

export function setUpRig(schema) {
  byId("rig-settings").replaceChildren(idleField(schema), microphoneField(), ...stripFields(schema));
}
