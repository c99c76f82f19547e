// Makes a control from a setting's JSON Schema. Each is an `element` and a way to `show` a value.

import { choice, make } from "./dom.js";

const UNITS = { s: "s", ms: "ms", db: "dB", bpm: "BPM", beats: "beats" };

// `travel_beats` is "Travel, beats".
function titleOf(key) {
  const words = key.split("_");
  const unit = words.length > 1 && UNITS[words.at(-1)] ? `, ${UNITS[words.pop()]}` : "";
  return words.join(" ").replace(/^./, (letter) => letter.toUpperCase()) + unit;
}

function field(key, schema, main, ...rest) {
  main.id = `setting-${key}`;
  const hint = make("span", { className: "hint" }, schema.description ?? "");
  const label = make("label", { htmlFor: main.id }, titleOf(key), hint);
  return make("div", { className: "field" }, label, ...rest, main);
}

function slider(key, schema, onChange) {
  const { minimum: min, maximum: max } = schema;
  const fine = Math.min(10 ** Math.floor(Math.log10((max - min) / 40)), 1);
  const step = schema.type === "integer" ? 1 : fine;
  const range = make("input", { type: "range", min, max, step });
  const number = make("input", { type: "number", min, max, step, ariaLabel: `${titleOf(key)}, typed` });
  const percent = (value) => `${(100 * (value - min)) / (max - min)}%`;
  const show = (value) => {
    range.value = number.value = value;
    const zero = Math.max(min, 0); // the coloured part of the track starts here
    range.style.setProperty("--from", percent(Math.min(value, zero)));
    range.style.setProperty("--to", percent(Math.max(value, zero)));
  };
  range.oninput = number.onchange = ({ target }) => {
    const typed = Number.isNaN(target.valueAsNumber) ? range.valueAsNumber : target.valueAsNumber;
    const value = Math.min(Math.max(typed, min), max);
    show(value);
    onChange(value);
  };
  return { element: field(key, schema, range, number), show };
}

// Effects to tick, numbered in the order that they play.
function effectList(key, schema, onChange) {
  let entries = [];
  const boxes = Object.keys(schema.items.discriminator.mapping).map((name) =>
    choice("checkbox", key, name, ({ target }) => {
      const others = entries.filter((entry) => entry.name !== name);
      const wanted = target.checked ? [...others, { name }] : others;
      onChange(wanted.length ? wanted : entries);
    }),
  );
  const show = (value) => {
    entries = value;
    for (const { input, face } of boxes) {
      const turn = entries.findIndex((entry) => entry.name === input.value) + 1;
      input.checked = turn > 0;
      if (turn) face.dataset.turn = turn;
      else delete face.dataset.turn;
    }
  };
  const group = { className: "choices", role: "group", ariaLabel: titleOf(key) };
  return { element: field(key, schema, make("div", group, ...boxes.map((box) => box.element))), show };
}

function simple(key, schema, onChange) {
  const isSwitch = schema.type === "boolean";
  const input = schema.enum
    ? make("select", {}, ...schema.enum.map((value) => make("option", {}, value)))
    : make("input", { type: isSwitch ? "checkbox" : "text" });
  const property = isSwitch ? "checked" : "value";
  input.onchange = () => onChange(input[property]);
  return { element: field(key, schema, input), show: (value) => (input[property] = value) };
}

export function fieldFor(key, schema, onChange) {
  if ("minimum" in schema && "maximum" in schema) return slider(key, schema, onChange);
  return (schema.items?.discriminator ? effectList : simple)(key, schema, onChange);
}
