// Shows the tempo and the place in the bar at the top of the page, and one line on whatever is wrong.

import { onPicture } from "../connection/live.js";
import { known } from "../connection/settings.js";
import { byId, capitalised, make, setText } from "./dom.js";

// A number that changes on every frame cannot be read.
const TEMPO_EVERY_MS = 250;
const CLIPPING_SHOWN_MS = 1500;
const NO_PICTURES =
  "The controls work, but the live picture is refused. Too many pages may be open. " +
  "A proxy must pass WebSockets on, and be named in web.external_url.";
const LOCKS = { heard: "Locked", tapped: "Tapped", held: "Held" };

let tempoDueMs = 0;
let clippingUntilMs = 0;

function showBar({ meter, position }) {
  const bar = byId("bar");
  if (bar.children.length !== meter) bar.replaceChildren(...Array.from({ length: meter }, () => make("span")));
  [...bar.children].forEach((beat, index) => beat.classList.toggle("now", index + 1 === position));
}

// Returns a sentence, or false, for each thing that may be wrong.
function troubleInWords({ idle, failing }, isClipping) {
  const [first, ...others] = failing;
  return [
    known.settings.blackout && "Blackout is on. Press it again for light.",
    isClipping && "Clipping: turn the microphone down.",
    idle?.text,
    first && `${first.output} is failing: ${first.problem}.`,
    others.length > 0 && `Also failing: ${others.map(({ output }) => output).join(", ")}.`,
  ];
}

function showState(state) {
  const nowMs = performance.now();
  if (state.clipping) clippingUntilMs = nowMs + CLIPPING_SHOWN_MS;
  const isClipping = nowMs < clippingUntilMs;
  document.body.classList.remove("offline");
  document.body.classList.toggle("locked", state.locked);
  document.body.classList.toggle("clipping", isClipping);
  setText(byId("lock"), state.locked ? LOCKS[state.manual?.tempo ?? "heard"] : "Listening");
  showBar(state);
  if (nowMs < tempoDueMs) return;
  tempoDueMs = nowMs + TEMPO_EVERY_MS;
  setText(byId("bpm"), state.locked ? state.bpm.toFixed(1) : "–");
  setText(byId("trouble"), troubleInWords(state, isClipping).filter(Boolean).join(" "));
}

const asSentence = (text) => `${text.startsWith("beatlight") ? text : capitalised(text)}.`;

// Says that the pictures have stopped, and why if that is known.
export function showOffline({ error, wasRefused }) {
  const needsToken = error?.status === 401;
  document.body.classList.add("offline");
  setText(byId("lock"), needsToken ? "Signed out" : "Reconnecting");
  if (error) setText(byId("trouble"), needsToken ? "" : asSentence(error.message));
  else setText(byId("trouble"), wasRefused ? NO_PICTURES : "");
}

export function setUpStatus() {
  onPicture(showState);
}
