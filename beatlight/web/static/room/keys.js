// Sorts a light's keys by what the page does with them.

// These have a control of their own. Every other key of a light's type gets one from its schema.
const COMMON_KEYS = ["name", "enabled", "brightness", "latency_ms", "from", "to", "at", "effect"];

// Returns the keys of a type of light that get their control from the schema.
export function detailKeys(types, type) {
  return Object.keys(types[type].properties).filter((key) => !COMMON_KEYS.includes(key));
}

// Returns the keys of a light that say which device it is: its type, and those that not every type has.
export function deviceOf(types, light) {
  const isInEveryType = (key) => Object.values(types).every(({ properties }) => key in properties);
  const own = detailKeys(types, light.type).filter((key) => !isInEveryType(key) && key in light);
  return Object.fromEntries(["type", ...own].map((key) => [key, light[key]]));
}
