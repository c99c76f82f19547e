// The tempo, the lock, the bar, the part of the song and the input level.

import { byId, make, setText } from "./dom.js";

const FLOOR_DB = -70;
// Numbers that change on every frame cannot be read.
const NUMBERS_EVERY_MS = 250;
const WARNING_MS = 1500;
const LOCKS = { heard: "Locked", tapped: "Tapped", held: "Held" };
const SECTIONS = { groove: "Groove", break: "Break", build: "Build", drop: "Drop" };

let numbersDue = 0;
let clippingUntil = 0;
let peakDb = -Infinity;

function showBar({ meter, position }) {
  const bar = byId("bar");
  if (bar.children.length !== meter) {
    bar.replaceChildren(...Array.from({ length: meter }, (_, index) => make("span", {}, index + 1)));
  }
  [...bar.children].forEach((beat, index) => beat.classList.toggle("now", index + 1 === position));
}

function showInput(state, now) {
  if (state.clipping) clippingUntil = now + WARNING_MS;
  const clipping = document.body.classList.toggle("clipping", now < clippingUntil);
  setText(byId("input-warning"), clipping ? "Clipping: turn the microphone down." : "");
  const share = Math.min(Math.max(1 - state.level_db / FLOOR_DB, 0), 1);
  byId("level").firstChild.style.transform = `scaleX(${share})`;
  peakDb = Math.max(peakDb, state.level_db);
}

export function showState(state) {
  const now = performance.now();
  document.body.classList.remove("offline");
  document.body.classList.toggle("locked", state.locked);
  const idle = state.outside_bpm ? `${Math.round(state.outside_bpm)} BPM is outside the range` : "Listening";
  setText(byId("lock"), state.locked ? LOCKS[state.manual?.tempo ?? "heard"] : idle);
  setText(byId("section"), SECTIONS[state.section] ?? "");
  byId("section").dataset.kind = state.section;
  byId("section").style.setProperty("--energy", `${100 * state.energy}%`);
  showBar(state);
  showInput(state, now);
  if (now < numbersDue) return;
  setText(byId("why-idle"), state.idle?.text ?? "");
  setText(byId("failing"), state.failing.map(({ output, problem }) => `${output} is failing: ${problem}.`).join(" "));
  setText(byId("bpm"), state.locked ? state.bpm.toFixed(1) : "–");
  setText(byId("level-text"), `${Math.round(peakDb)} dB`.replace("-", "−"));
  byId("level").ariaValueNow = Math.max(Math.round(peakDb), FLOOR_DB);
  [numbersDue, peakDb] = [now + NUMBERS_EVERY_MS, -Infinity];
}

export function showOffline() {
  document.body.classList.add("offline");
  setText(byId("lock"), "Reconnecting");
}
