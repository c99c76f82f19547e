// Makes a control from a setting's JSON Schema. Each is an `element` and a way to `show` a value.

import { choice, make } from "./dom.js";

const UNITS = { s: "s", ms: "ms", db: "dB", bpm: "BPM", beats: "beats" };

// `travel_beats` is "Travel, beats".
function titleOf(key) {
  const words = key.split("_");
  const unit = words.length > 1 && UNITS[words.at(-1)] ? `, ${UNITS[words.pop()]}` : "";
  return words.join(" ").replace(/^./, (letter) => letter.toUpperCase()) + unit;
}

export function field(key, schema, main, ...rest) {
  main.id = `setting-${key}`;
  const hint = make("span", { className: "hint" }, schema.description ?? "");
  const label = make("label", { htmlFor: main.id }, schema.label ?? titleOf(key), hint);
  return make("div", { className: "field" }, label, ...rest, main);
}

// With `reach`, the slider covers only that far each way from zero; `nudges` adds buttons.
function slider(key, schema, onChange) {
  const { minimum: min, maximum: max, reach = Infinity, nudges = [] } = schema;
  const [low, high] = [Math.max(min, -reach), Math.min(max, reach)];
  const fine = Math.min(10 ** Math.floor(Math.log10((max - min) / 40)), 1);
  const step = schema.type === "integer" ? 1 : fine;
  const range = make("input", { type: "range", min: low, max: high, step });
  const number = make("input", { type: "number", min, max, step, ariaLabel: `${titleOf(key)}, typed` });
  const percent = (value) => `${(100 * (value - low)) / (high - low)}%`;
  const show = (value) => {
    range.value = number.value = value;
    const zero = Math.max(min, 0); // the coloured part of the track starts here
    range.style.setProperty("--from", percent(Math.min(value, zero)));
    range.style.setProperty("--to", percent(Math.max(value, zero)));
  };
  const set = (wanted) => {
    const value = Math.min(Math.max(wanted, min), max);
    show(value);
    onChange(value);
  };
  range.oninput = number.onchange = ({ target }) =>
    set(Number.isNaN(target.valueAsNumber) ? range.valueAsNumber : target.valueAsNumber);
  const element = field(key, schema, range, number);
  const buttons = nudges.map((by) =>
    make("button", { onclick: () => set((number.valueAsNumber || 0) + by) }, by > 0 ? `+${by}` : `−${-by}`),
  );
  if (buttons.length) element.append(make("div", { className: "nudges" }, ...buttons));
  return { element, show };
}

const unticked = {};

// Effects to tick, numbered in the order that they play.
// One that is unticked keeps its own settings for when it is ticked again.
function effectList(key, schema, onChange) {
  let entries = [];
  const recall = schema.recall ?? (() => []);
  const boxes = Object.keys(schema.items.discriminator.mapping).map((name) =>
    choice("checkbox", key, name, ({ target }) => {
      const others = entries.filter((entry) => entry.name !== name);
      if (!target.checked) unticked[name] = entries.filter((entry) => entry.name === name);
      const known = unticked[name] ?? recall().filter((entry) => entry.name === name);
      const wanted = target.checked ? [...others, ...(known.length ? known : [{ name }])] : others;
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
  const input = make("input", isSwitch ? { type: "checkbox", role: "switch" } : { type: "text" });
  const property = isSwitch ? "checked" : "value";
  input.onchange = () => onChange(input[property]);
  return { element: field(key, schema, input), show: (value) => (input[property] = value) };
}

// A few words side by side, of which one is lit.
function oneOf(key, schema, onChange) {
  const radios = schema.enum.map((value) => choice("radio", `choice-${key}`, value, () => onChange(value)));
  const group = { className: "choices", role: "radiogroup", ariaLabel: titleOf(key) };
  const show = (value) => radios.forEach(({ input }, index) => (input.checked = schema.enum[index] === value));
  return { element: field(key, schema, make("div", group, ...radios.map((radio) => radio.element))), show };
}

export function fieldFor(key, schema, onChange) {
  if ("minimum" in schema && "maximum" in schema) return slider(key, schema, onChange);
  if (schema.enum) return oneOf(key, schema, onChange);
  return (schema.items?.discriminator ? effectList : simple)(key, schema, onChange);
}
