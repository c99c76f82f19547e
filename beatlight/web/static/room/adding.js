// Adds a light that was found on the network or typed in, and pairs with it first if its type needs that.
//
// Nothing here knows any one type: the schema says which there are, and what keys each has.

import { byId, capitalised, make, setText } from "../common/dom.js";
import { compactFieldFor, field, menu } from "../common/fields.js";
import { complain, dismissNotice, notify } from "../common/notice.js";
import { LONG_TIMEOUT_MS, call } from "../connection/api.js";
import { act, known } from "../connection/settings.js";
import { detailKeys, deviceOf } from "./keys.js";
import { findLight } from "./list.js";
import { pair } from "./pairing.js";
import { selectLight, showView } from "./views.js";

const USUAL_TYPE = "wled";
const ADDRESS = { label: "Address", description: "", placeholder: "192.168.1.50" };

let types = {};
let found = []; // the keys of each light that the last search found

// Tells whether the room has this device, whatever its name and shape are there.
function isInTheRoom(keys) {
  const device = Object.entries(deviceOf(types, keys));
  return known.lights.some((light) => device.every(([key, value]) => `${light[key]}` === `${value}`));
}

// Numbers a name that is taken. Controllers often have the one that their maker gave them all.
function freeName(wanted) {
  const isTaken = (name) => known.lights.some((light) => light.name.toLowerCase() === name.toLowerCase());
  let name = wanted;
  for (let number = 2; isTaken(name); number++) name = `${wanted.slice(0, 36)} ${number}`;
  return name;
}

// Adds a light and blinks it, so that the user sees which one to name. Returns whether it was added.
async function add(keys) {
  const prompt = types[keys.type].how_to_pair;
  dismissNotice();
  try {
    if (prompt && !(await pair(keys, prompt, () => showView("adding")))) return false;
    await act("lights/add", keys.name ? { ...keys, name: freeName(keys.name) } : keys);
  } catch (error) {
    complain(error);
    return false;
  }
  const { name } = known.lights.at(-1);
  selectLight(name);
  findLight(name);
  notify(`${known.simulated ? "With --sim it is only drawn" : "It is blinking"}. Name it, and drag it into place.`);
  return true;
}

function makeRow(keys) {
  const title = keys.name ?? keys.host;
  const details = make("small", {}, `${keys.type} · ${keys.host}`);
  const button = make("button", { className: "primary", ariaLabel: `Add ${title}` }, "Add");
  button.onclick = async () => {
    button.disabled = true; // a second tap would add it twice
    await add(keys);
    button.disabled = false;
  };
  return make("li", {}, make("p", { className: "light" }, make("b", {}, title), details), button);
}

// Lists what was found and is not in the room yet.
function showFound() {
  const rows = found.filter((keys) => !isInTheRoom(keys)).map(makeRow);
  byId("found").replaceChildren(...rows);
  setText(byId("search-status"), rows.length ? `Found ${rows.length}` : "Found no new light");
}

async function search() {
  byId("search").disabled = true;
  setText(byId("search-status"), "Searching the network…");
  try {
    found = (await call("POST", "lights/search", undefined, LONG_TIMEOUT_MS)).lights;
    showFound();
  } catch (error) {
    setText(byId("search-status"), capitalised(error.message));
  }
  byId("search").disabled = false;
}

// Builds the form for one type, with the address and the keys that have no default in front.
function showForm(type) {
  const { properties, required } = types[type];
  const typed = { type };
  const makeField = (key) => {
    const schema = { ...properties[key], ...(key === "host" && ADDRESS) };
    const control = compactFieldFor(key, schema, (value) => (typed[key] = value));
    if (key !== "host") control.show(schema.default);
    if (key === "host") control.element.querySelector("input").required = true;
    return control.element;
  };
  const keys = detailKeys(types, type);
  const isNeeded = (key) => key === "host" || required.includes(key);
  byId("new-keys").replaceChildren(...keys.filter(isNeeded).map(makeField));
  byId("new-rare-keys").replaceChildren(...keys.filter((key) => !isNeeded(key)).map(makeField));
  byId("by-address").onsubmit = async (event) => {
    event.preventDefault();
    if (await add(typed)) showForm(type);
  };
}

export function setUpAdding(schema) {
  types = schema.light_types;
  const names = Object.keys(types).filter((name) => types[name].can_be_added);
  const typeMenu = menu(names.map((name) => [name, name]), showForm);
  typeMenu.value = USUAL_TYPE;
  byId("new-type").replaceChildren(field("type", {}, typeMenu));
  showForm(USUAL_TYPE);

  byId("add-light").onclick = () => {
    showView("adding");
    if (byId("search").disabled) return;
    showFound();
    search();
  };
  byId("search").onclick = search;
  byId("close-adding").onclick = () => showView("overview");
}
