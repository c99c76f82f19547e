// All the controls, built from the schema that beatlight sends.

import { byId, choice, setText } from "./dom.js";
import { fieldFor } from "./fields.js";
import { palettePicker } from "./palette.js";
import { rigControls } from "./rig.js";

// Moving one end of the tempo range pushes the other along.
const NARROWEST_RANGE_BPM = 5;
// Most delays are small, and are found by eye a few milliseconds at a time.
const LATENCY = { reach: 250, nudges: [-25, -5, -1, 1, 5, 25] };

function effectControls(schema, change) {
  let effect = {};
  let fields = [];
  let loaded = {};
  const recall = () => loaded.effects ?? [];
  const earlier = {}; // so that trying another effect does not lose this one's settings
  const edit = (key) => (value) => change({ effect: { ...effect, [key]: value } });
  const radios = Object.keys(schema.effects).map((name) =>
    choice("radio", "effect", name, () => {
      change({ effect: { ...earlier[name], name, palette: effect.palette } });
    }),
  );
  byId("effects").replaceChildren(...radios.map((radio) => radio.element));
  const showPalette = palettePicker(schema, edit("palette"));

  return function show(next, inTheFile) {
    loaded = inTheFile;
    earlier[loaded.name] ??= loaded;
    const { properties, description, usual_palette: usual } = schema.effects[next.name];
    if (next.name !== effect.name) {
      fields = Object.keys(properties)
        .filter((key) => key !== "name" && key !== "palette")
        .map((key) => ({ key, ...fieldFor(key, { ...properties[key], recall }, edit(key)) }));
      byId("effect-settings").replaceChildren(...fields.map((field) => field.element));
      setText(byId("effect-hint"), description);
    }
    effect = earlier[next.name] = next;
    for (const { input } of radios) input.checked = input.value === effect.name;
    for (const { key, show } of fields) show(effect[key] ?? properties[key].default);
    showPalette(effect.palette, usual);
  };
}

function tellOfOwnEffects(numbers) {
  const one = `Segment ${numbers} has its own effect in the settings file, and does not follow these.`;
  const more = `Segments ${numbers.join(", ")} have their own effects in the settings file, and do not follow these.`;
  setText(byId("own-effects"), ["", one][numbers.length] ?? more);
}

// Returns the functions that show the settings and the live state.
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
    ...fieldFor(key, { ...schema.settings[key], ...(key === "latency_ms" && LATENCY) }, (value) => change(patch(value))),
  }));
  const [brightness, ...timing] = fields.map((field) => field.element);
  byId("brightness").replaceChildren(brightness);
  byId("timing-settings").replaceChildren(...timing);
  const showEffect = effectControls(schema, change);
  const rig = rigControls(schema, change);

  return {
    showSettings(known) {
      const { settings } = known;
      tempo = settings.tempo;
      const values = { ...settings, ...settings.strip, ...tempo };
      for (const { key, show } of fields) show(values[key]);
      showEffect(settings.effect, known.loaded_effect);
      tellOfOwnEffects(known.segments_with_own_effect);
      rig.showSettings(known);
      byId("blackout").ariaPressed = settings.blackout;
    },
    showState: rig.showState,
  };
}
