// Edits the selected light: its name, brightness, delay and effect, and whatever keys its type has.

import { byId, setText } from "../common/dom.js";
import { compactFieldFor, field, menu, slider, withoutNull } from "../common/fields.js";
import { complain, notify } from "../common/notice.js";
import { onPicture } from "../connection/live.js";
import { act, changeLight, onSettings } from "../connection/settings.js";
import { DELAY_SLIDER } from "../more/timing.js";
import { placeBesideTheOthers } from "./handles.js";
import { detailKeys, deviceOf } from "./keys.js";
import { findLight, problemOf } from "./list.js";
import { pair } from "./pairing.js";
import { NO_PLACE } from "./places.js";
import { currentView, onSelect, selectLight, selectedLight, showView } from "./views.js";

const PERCENT = { type: "integer", minimum: 0, maximum: 100, label: "Brightness, %" };
const DELAY = { ...DELAY_SLIDER, label: "Delay, ms", description: "Raise it if this light flashes late." };

const edit = (keys) => changeLight(selectedLight().name, keys);

function brightnessField() {
  const { element, show } = slider("brightness", PERCENT, (percent) => edit({ brightness: percent / 100 }));
  return { key: "brightness", element, show: (share) => show(Math.round(100 * share)) };
}

function effectField(schema) {
  const pairs = [["", "As the room"], ...Object.keys(schema.effects).map((name) => [name, name])];
  const select = menu(pairs, (name) => edit({ effect: name ? { name } : null }));
  const show = (effect) => (select.value = effect?.name ?? "");
  return { key: "effect", element: field("effect", {}, select), show };
}

// Fills the editor with controls for this type of light, and returns them.
function makeFields(schema, type) {
  const { properties } = schema.light_types[type];
  const control = (make, key, keySchema) => ({ key, ...make(key, keySchema, (value) => edit({ [key]: value })) });
  const basics = [brightnessField(), effectField(schema)];
  const delay = control(slider, "latency_ms", { ...withoutNull(properties.latency_ms), ...DELAY });
  const details = detailKeys(schema.light_types, type).map((key) => control(compactFieldFor, key, properties[key]));
  byId("light-basics").replaceChildren(...basics.map((each) => each.element));
  byId("light-delay").replaceChildren(delay.element);
  byId("light-keys").replaceChildren(...details.map((each) => each.element));
  return { delay, plain: [...basics, ...details] };
}

async function rename() {
  const input = byId("light-name");
  const [name, wanted] = [selectedLight().name, input.value.trim()];
  if (wanted && wanted !== name) await act("lights/change", { name, keys: { name: wanted } }).catch(complain);
  input.value = selectedLight()?.name ?? "";
}

function remove() {
  const { name } = selectedLight();
  if (confirm(`Remove ${name} from the room?`)) act("lights/remove", { name }).catch(complain);
}

// Pairs a light that came from the settings file, or whose device has forgotten beatlight.
async function pairAgain(types) {
  const light = selectedLight();
  try {
    const isPaired = await pair(deviceOf(types, light), types[light.type].how_to_pair, () => selectLight(light.name));
    if (isPaired) notify("It is paired, and lights in a moment.");
  } catch (error) {
    complain(error);
  }
}

function togglePlace() {
  const light = selectedLight();
  if (light.from || light.at) edit(NO_PLACE);
  else placeBesideTheOthers(light.name);
}

function lineUp(on) {
  act("lights/line-up", { on }).catch(complain);
}

export function setUpEditor(schema) {
  let shownType = null;
  let fields = null;

  function showSettings() {
    const light = selectedLight();
    if (!light) return currentView() === "editor" && showView("overview");
    if (light.type !== shownType) fields = makeFields(schema, light.type);
    shownType = light.type;
    for (const { key, show } of fields.plain) show(light[key]);
    if (light.latency_ms !== null) fields.delay.show(light.latency_ms);
    if (byId("light-name") !== document.activeElement) byId("light-name").value = light.name;
    setText(byId("place-light"), light.from || light.at ? "Clear its place" : "Give it a place");
  }
  function showState(state) {
    const light = selectedLight();
    const running = state.lights.find(({ name }) => name === light?.name);
    if (!running) return;
    if (light.latency_ms === null) fields.delay.show(Math.round(running.latency_ms)); // its type's usual one
    const problem = problemOf(light.name, state);
    setText(byId("light-problem"), problem);
    byId("pair-light").hidden = !(problem && schema.light_types[light.type].how_to_pair);
    byId("find-light").classList.toggle("lit", running.signal === "find");
    byId("line-up").ariaPressed = state.lights.some(({ signal }) => signal === "beat");
  }

  const isLiningUp = () => byId("line-up").ariaPressed === "true";
  byId("line-up").onclick = () => lineUp(!isLiningUp());
  byId("close-editor").onclick = () => {
    if (isLiningUp()) lineUp(false);
    showView("overview");
  };
  byId("light-name").onchange = rename;
  byId("find-light").onclick = () => findLight(selectedLight().name);
  byId("pair-light").onclick = () => pairAgain(schema.light_types);
  byId("place-light").onclick = togglePlace;
  byId("remove-light").onclick = remove;
  onSelect(showSettings);
  onSettings(showSettings);
  onPicture(showState);
}
