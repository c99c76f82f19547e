// Holds the page's copy of the settings, and sends changes to beatlight.
//
// A change shows on the page at once. Changes are sent one at a time, so that a dragged slider's values
// arrive in order, and those that pile up meanwhile are merged.

import { complain } from "../common/notice.js";
import { LONG_TIMEOUT_MS, call } from "./api.js";

// The answer of GET api/settings, with the changes that are on their way.
export let known = null;

const listeners = [];
const queue = []; // requests that wait to be sent
let sending = null; // a promise, for as long as the queue is being worked off

// Calls the listener with `known` whenever that changes.
export function onSettings(listener) {
  listeners.push(listener);
}

function announce() {
  for (const listener of listeners) listener(known);
}

function accept(answer) {
  if (answer.refused && answer.refused !== known?.refused) {
    complain(new Error(`The lights stay as they were: ${answer.refused}`));
  }
  known = answer;
  announce();
}

async function sendAll() {
  while (queue.length) {
    const { method, route, body, onError = complain } = queue.shift();
    try {
      const answer = await call(method, route, body);
      if (!queue.length) accept(answer);
    } catch (error) {
      onError(error);
      if (known) known.revision = null; // so the next picture fetches the true settings
    }
  }
  sending = null;
}

function enqueue(request) {
  queue.push(request);
  sending ??= sendAll();
  return sending;
}

// Fetches the settings, and throws if that fails.
export async function refresh() {
  let failure = null;
  await enqueue({ method: "GET", route: "settings", onError: (error) => (failure = error) });
  if (failure) throw failure;
}

// Fetches the settings if something else has changed them. A lost connection is told of elsewhere.
export function noteRevision(revision) {
  if (!sending && revision !== known.revision) refresh().catch(() => {});
}

// The strip's keys are set one at a time; everything else is replaced whole.
function merged(settings, patch) {
  const strip = patch.strip && { strip: { ...settings.strip, ...patch.strip } };
  return { ...settings, ...patch, ...strip };
}

export function change(patch) {
  const waiting = queue.at(-1);
  if (waiting?.method === "PATCH") waiting.body = merged(waiting.body, patch);
  else enqueue({ method: "PATCH", route: "settings", body: patch });
  known.settings = merged(known.settings, patch);
  announce();
}

// Changes some keys of one light, but not its name.
export function changeLight(name, keys) {
  const waiting = queue.at(-1);
  if (waiting?.route === "lights/change" && waiting.body.name === name) Object.assign(waiting.body.keys, keys);
  else enqueue({ method: "POST", route: "lights/change", body: { name, keys: { ...keys } } });
  known.lights = known.lights.map((light) => (light.name === name ? { ...light, ...keys } : light));
  announce();
}

// Asks for something that works on the settings as they stand, such as Save, and throws if it is refused.
// It waits outside the queue, so that a slow disk does not hold up Blackout.
export async function act(route, body) {
  await sending;
  try {
    await call("POST", route, body, LONG_TIMEOUT_MS);
  } finally {
    await refresh().catch(() => {});
  }
}
