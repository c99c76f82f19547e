// Shows the input level, the music's energy and the part of the song.

import { byId, capitalised, clamp, setText } from "../common/dom.js";
import { currentTab } from "../common/tabs.js";
import { onPicture } from "../connection/live.js";

const FLOOR_DB = -70;
// A number that changes on every frame cannot be read.
const NUMBERS_EVERY_MS = 250;

let numbersDueMs = 0;
let peakDb = -Infinity;

function fill(meter, share) {
  meter.firstChild.style.transform = `scaleX(${clamp(share, 0, 1)})`;
}

function showMeters(state) {
  if (currentTab() !== "more") return;
  fill(byId("level"), 1 - state.level_db / FLOOR_DB);
  fill(byId("energy"), state.energy ?? 0);
  peakDb = Math.max(peakDb, state.level_db);
  if (performance.now() < numbersDueMs) return;
  setText(byId("level-text"), `${Math.round(peakDb)} dB`.replace("-", "−"));
  setText(byId("section"), capitalised(state.section ?? ""));
  byId("level").ariaValueNow = Math.max(Math.round(peakDb), FLOOR_DB);
  byId("energy").ariaValueNow = state.energy ?? 0;
  numbersDueMs = performance.now() + NUMBERS_EVERY_MS;
  peakDb = -Infinity;
}

export function setUpMeters() {
  onPicture(showMeters);
}
