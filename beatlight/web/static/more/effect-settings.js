// Shows a control for each key of the current effect, made from its schema.

import { byId, choice, make, setText } from "../common/dom.js";
import { field, fieldFor } from "../common/fields.js";
import { change, known, onSettings } from "../connection/settings.js";

// The entries that were taken out of a playlist, by their name, which keep their keys for when they return.
const unticked = {};

function entriesToTick(name) {
  const inTheFile = (known.loaded_effect.effects ?? []).filter((entry) => entry.name === name);
  return unticked[name] ?? (inTheFile.length ? inTheFile : [{ name }]);
}

// Makes a list of effects to tick, numbered in the order in which they play.
function effectList(key, schema, onChange) {
  let entries = [];

  function toggle(name, isTicked) {
    const others = entries.filter((entry) => entry.name !== name);
    if (!isTicked) unticked[name] = entries.filter((entry) => entry.name === name);
    const wanted = isTicked ? [...others, ...entriesToTick(name)] : others;
    onChange(wanted.length ? wanted : entries);
  }
  const boxes = Object.keys(schema.items.discriminator.mapping).map((name) =>
    choice("checkbox", key, name, ({ target }) => toggle(name, target.checked)),
  );
  function show(value) {
    entries = value;
    for (const { input, face } of boxes) {
      const turn = entries.findIndex((entry) => entry.name === input.value) + 1;
      input.checked = turn > 0;
      if (turn) face.dataset.turn = turn;
      else delete face.dataset.turn;
    }
  }

  const group = { className: "choices", role: "group", ariaLabel: "Effects to play" };
  return { element: field(key, schema, make("div", group, ...boxes.map((box) => box.element))), show };
}

function makeFields(properties) {
  const keys = Object.keys(properties).filter((key) => key !== "name" && key !== "palette");
  return keys.map((key) => {
    const edit = (value) => change({ effect: { ...known.settings.effect, [key]: value } });
    const makeControl = properties[key].items?.discriminator ? effectList : fieldFor;
    return { key, ...makeControl(key, properties[key], edit) };
  });
}

function ownEffectsInWords({ segments_with_own_effect: numbers, lights }) {
  const segments = numbers.map((number) => `segment ${number}`);
  const names = [...lights.filter((light) => light.effect).map((light) => light.name), ...segments];
  return names.length ? `With an effect of their own, and not following this one: ${names.join(", ")}.` : "";
}

export function setUpEffectSettings(schema) {
  let shownName = null;
  let fields = [];
  onSettings(({ settings: { effect } }) => {
    const { properties, description = "" } = schema.effects[effect.name];
    if (effect.name !== shownName) {
      shownName = effect.name;
      fields = makeFields(properties);
      byId("effect-settings").replaceChildren(...fields.map((each) => each.element));
      setText(byId("effect-title"), `Effect: ${effect.name}`);
      setText(byId("effect-hint"), description);
    }
    for (const { key, show } of fields) show(effect[key] ?? properties[key].default);
    setText(byId("own-effects"), ownEffectsInWords(known));
  });
}
