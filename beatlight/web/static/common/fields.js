// Makes a control from a setting's JSON Schema. Each control is an `element` and a way to `show` a value.
//
// Beside JSON Schema's own words, a schema may have a `label`, and those that `slider` describes.

import { capitalised, choice, clamp, make } from "./dom.js";

const UNITS = { s: "s", ms: "ms", db: "dB", bpm: "BPM", beats: "beats" };
const ABBREVIATIONS = { leds: "LEDs", http: "HTTP" };

let fieldCount = 0;

// Turns `travel_beats` into "Travel, beats".
function titleOf(key) {
  const words = key.split("_").map((word) => ABBREVIATIONS[word] ?? word);
  const unit = words.length > 1 && UNITS[words.at(-1)] ? `, ${UNITS[words.pop()]}` : "";
  return capitalised(words.join(" ")) + unit;
}

// Puts a label and a hint on the `main` control, with any others between them.
export function field(key, schema, main, ...others) {
  main.id = `field-${++fieldCount}`;
  const hint = make("span", { className: "hint" }, schema.description ?? "");
  const label = make("label", { htmlFor: main.id }, schema.label ?? titleOf(key), hint);
  return make("div", { className: "field" }, label, ...others, main);
}

// Makes a menu of [value, text] pairs.
export function menu(pairs, onChange) {
  const select = make("select", { onchange: () => onChange(select.value) });
  setOptions(select, pairs);
  return select;
}

export function setOptions(select, pairs) {
  select.replaceChildren(...pairs.map(([value, text]) => make("option", { value }, text)));
}

// With `reach`, the slider covers only that far each way from zero. `nudges` adds buttons that step it.
export function slider(key, schema, onChange) {
  const { minimum: min, maximum: max, reach = Infinity, nudges = [] } = schema;
  const [low, high] = [Math.max(min, -reach), Math.min(max, reach)];
  const fine = Math.min(10 ** Math.floor(Math.log10((max - min) / 40)), 1);
  const step = schema.type === "integer" ? 1 : fine;
  const range = make("input", { type: "range", min: low, max: high, step });
  const number = make("input", { type: "number", min, max, step, ariaLabel: `${titleOf(key)}, typed` });
  const percent = (value) => `${(100 * (value - low)) / (high - low)}%`;
  let shown = null;

  function show(value) {
    if (value === shown) return; // which leaves a number that is being typed alone
    range.value = number.value = shown = value;
    const zero = Math.max(min, 0); // the coloured part of the track starts here
    range.style.setProperty("--from", percent(Math.min(value, zero)));
    range.style.setProperty("--to", percent(Math.max(value, zero)));
  }
  function set(wanted) {
    const value = clamp(Number.isNaN(wanted) ? shown : wanted, min, max);
    number.value = value;
    show(value);
    onChange(value);
  }

  range.oninput = number.onchange = ({ target }) => set(target.valueAsNumber);
  const element = field(key, schema, range, number);
  const buttons = nudges.map((by) => make("button", { onclick: () => set(shown + by) }, by > 0 ? `+${by}` : `−${-by}`));
  if (buttons.length) element.append(make("div", { className: "nudges" }, ...buttons));
  return { element, show };
}

function toggle(key, schema, onChange) {
  const input = make("input", { type: "checkbox", role: "switch", onchange: () => onChange(input.checked) });
  return { element: field(key, schema, input), show: (value) => (input.checked = Boolean(value)) };
}

// Shows a few words side by side, of which one is lit.
function oneOf(key, schema, onChange) {
  const name = `choice-${++fieldCount}`;
  const radios = schema.enum.map((value) => choice("radio", name, value, () => onChange(value)));
  const group = { className: "choices", role: "radiogroup", ariaLabel: titleOf(key) };
  const show = (value) => radios.forEach(({ input }, index) => (input.checked = schema.enum[index] === value));
  return { element: field(key, schema, make("div", group, ...radios.map((radio) => radio.element))), show };
}

function dropDown(key, schema, onChange) {
  const values = schema.mayBeEmpty ? [null, ...schema.enum] : schema.enum;
  const pairs = values.map((value, index) => [index, value ?? "Usual"]);
  const select = menu(pairs, (index) => onChange(values[index]));
  return { element: field(key, schema, select), show: (value) => (select.value = values.indexOf(value ?? null)) };
}

// Takes a word or a number as it is, and a list or anything else as JSON. An empty box is the default.
function textBox(key, schema, onChange) {
  const isText = schema.type === "string";
  const isNumber = schema.type === "integer" || schema.type === "number";
  const { minimum: min = "", maximum: max = "" } = schema;
  const input = isNumber
    ? make("input", { type: "number", min, max, step: schema.type === "integer" ? 1 : "any" })
    : make("input", { type: "text", autocapitalize: "off", autocomplete: "off", spellcheck: false });

  function parsed(text) {
    try {
      return isText ? text : JSON.parse(text);
    } catch {
      return text; // beatlight says what is wrong with it
    }
  }
  function show(value) {
    if (input === document.activeElement) return;
    input.value = typeof value === "object" && value ? JSON.stringify(value) : (value ?? "");
  }

  input.onchange = () => onChange(input.value.trim() ? parsed(input.value.trim()) : (schema.default ?? null));
  input.placeholder = schema.placeholder ?? (schema.mayBeEmpty ? "Usual" : "");
  return { element: field(key, schema, input), show };
}

// Turns the schema of "this or null" into the schema of this, with `mayBeEmpty`.
export function withoutNull(schema) {
  const kinds = (schema.anyOf ?? []).filter((kind) => kind.type !== "null");
  return kinds.length === 1 ? { ...kinds[0], ...schema, mayBeEmpty: true } : schema;
}

// Makes a control to play with: a slider for a number, and keys for a choice.
export function fieldFor(key, schema, onChange) {
  if ("minimum" in schema && "maximum" in schema) return slider(key, schema, onChange);
  if (schema.enum) return oneOf(key, schema, onChange);
  return compactFieldFor(key, schema, onChange);
}

// Makes a control of one line, for what is set once, such as an address.
export function compactFieldFor(key, fullSchema, onChange) {
  const schema = withoutNull(fullSchema);
  if (schema.enum) return dropDown(key, schema, onChange);
  return (schema.type === "boolean" ? toggle : textBox)(key, schema, onChange);
}
