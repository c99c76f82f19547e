// All the controls, built from the schema that beatlight sends.

import { byId, choice, setText } from "./dom.js";
import { fieldFor } from "./fields.js";
import { palettePicker } from "./palette.js";

// Moving one end of the tempo range pushes the other along.
const NARROWEST_RANGE_BPM = 5;

function effectControls(schema, change) {
  let effect = {};
  let fields = [];
  const earlier = {}; // so that trying another effect does not lose this one's settings
  const edit = (key) => (value) => change({ effect: { ...effect, [key]: value } });
  const radios = Object.keys(schema.effects).map((name) =>
    choice("radio", "effect", name, () => {
      change({ effect: { ...earlier[name], name, palette: effect.palette } });
    }),
  );
  byId("effects").replaceChildren(...radios.map((radio) => radio.element));
  const showPalette = palettePicker(schema, edit("palette"));

  return function show(next) {
    const { properties, description, usual_palette: usual } = schema.effects[next.name];
    if (next.name !== effect.name) {
      fields = Object.keys(properties)
        .filter((key) => key !== "name" && key !== "palette")
        .map((key) => ({ key, ...fieldFor(key, properties[key], edit(key)) }));
      byId("effect-settings").replaceChildren(...fields.map((field) => field.element));
      setText(byId("effect-hint"), description);
    }
    effect = earlier[next.name] = next;
    for (const { input } of radios) input.checked = input.value === effect.name;
    for (const { key, show } of fields) show(effect[key] ?? properties[key].default);
    showPalette(effect.palette, usual);
  };
}

// Returns the function that shows settings. `change` gets whole top-level keys.
export function buildPanel(schema, change) {
  let tempo;
  const { minimum: slowest, maximum: fastest } = schema.settings.min_bpm;
  const patches = {
    brightness: (brightness) => ({ strip: { brightness } }),
    latency_ms: (latency_ms) => ({ latency_ms }),
    min_bpm(wanted) {
      const min_bpm = Math.min(wanted, fastest - NARROWEST_RANGE_BPM);
      return { tempo: { min_bpm, max_bpm: Math.max(tempo.max_bpm, min_bpm + NARROWEST_RANGE_BPM) } };
    },
    max_bpm(wanted) {
      const max_bpm = Math.max(wanted, slowest + NARROWEST_RANGE_BPM);
      return { tempo: { max_bpm, min_bpm: Math.min(tempo.min_bpm, max_bpm - NARROWEST_RANGE_BPM) } };
    },
  };
  const fields = Object.entries(patches).map(([key, patch]) => ({
    key,
    ...fieldFor(key, schema.settings[key], (value) => change(patch(value))),
  }));
  byId("show-settings").replaceChildren(...fields.map((field) => field.element));
  const showEffect = effectControls(schema, change);

  return function show(settings) {
    tempo = settings.tempo;
    const values = { ...settings, ...settings.strip, ...tempo };
    for (const { key, show } of fields) show(values[key]);
    showEffect(settings.effect);
    byId("blackout").ariaPressed = settings.blackout;
  };
}
