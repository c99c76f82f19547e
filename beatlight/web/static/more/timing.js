// The latency of the whole show, and the range of tempi.

import { byId } from "../common/dom.js";
import { slider } from "../common/fields.js";
import { change, known, onSettings } from "../connection/settings.js";

// Moving one end of the tempo range pushes the other along.
const NARROWEST_RANGE_BPM = 5;
// Most delays are small, and are found by eye a few milliseconds at a time.
export const DELAY_SLIDER = { reach: 250, nudges: [-25, -5, -1, 1, 5, 25] };

export function setUpTiming({ settings: schemas }) {
  const { minimum: slowest, maximum: fastest } = schemas.min_bpm;

  function setSlowest(wanted) {
    const min_bpm = Math.min(wanted, fastest - NARROWEST_RANGE_BPM);
    change({ tempo: { min_bpm, max_bpm: Math.max(known.settings.tempo.max_bpm, min_bpm + NARROWEST_RANGE_BPM) } });
  }
  function setFastest(wanted) {
    const max_bpm = Math.max(wanted, slowest + NARROWEST_RANGE_BPM);
    change({ tempo: { max_bpm, min_bpm: Math.min(known.settings.tempo.min_bpm, max_bpm - NARROWEST_RANGE_BPM) } });
  }

  const latency = slider("latency_ms", { ...schemas.latency_ms, ...DELAY_SLIDER }, (ms) => change({ latency_ms: ms }));
  const low = slider("min_bpm", { ...schemas.min_bpm, label: "Slowest, BPM", description: "" }, setSlowest);
  const high = slider("max_bpm", { ...schemas.max_bpm, label: "Fastest, BPM", description: "" }, setFastest);
  byId("timing-settings").replaceChildren(latency.element, low.element, high.element);
  onSettings(({ settings }) => {
    latency.show(settings.latency_ms);
    low.show(settings.tempo.min_bpm);
    high.show(settings.tempo.max_bpm);
  });
}
