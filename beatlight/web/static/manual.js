// The buttons that correct the beat.

import { call } from "./api.js";
import { timeOf } from "./clock.js";
import { byId, setText } from "./dom.js";

const LISTENING = "If the lights are out of step, tap along with the music, starting on beat one.";
const SPEEDS = { 0.5: "Half speed", 2: "Double speed" };

function inWords(manual) {
  if (!manual) return LISTENING;
  const minutes = `${Math.ceil(manual.ends_in_s / 60)} more min at most`;
  if (manual.tempo === "held") return `The tempo is held, whatever plays, for ${minutes}.`;
  if (manual.tempo === "tapped") return `Your tempo lasts until the next song, and for ${minutes}.`;
  return `${SPEEDS[manual.speed] ?? "Your beat one"} lasts until the next song.`;
}

// Returns the function that shows the live state.
export function manualControls(complain) {
  let current = null;
  let sent = Promise.resolve();
  // One after another, so that taps arrive in order.
  function press(action, event) {
    const body = { at: timeOf(event) };
    sent = sent.then(() => call("POST", `beat/${action}`, body)).catch(complain);
  }
  // A click comes only when the finger lifts, which is after the beat.
  for (const action of ["tap", "one"]) {
    const button = byId(action);
    button.onpointerdown = (event) => {
      if (event.button === 0 && !button.matches(":disabled")) press(action, event);
    };
    button.onkeydown = (event) => {
      if (event.key !== " " && event.key !== "Enter") return;
      event.preventDefault();
      if (!event.repeat) press(action, event);
    };
    // A screen reader gives nothing but a click.
    button.onclick = (event) => event.detail === 0 && press(action, event);
  }
  // A button that is lit undoes itself.
  byId("half").onclick = (event) => press(current?.speed === 0.5 ? "double" : "half", event);
  byId("double").onclick = (event) => press(current?.speed === 2 ? "half" : "double", event);
  byId("hold").onclick = (event) => press(current?.tempo === "held" ? "auto" : "hold", event);
  byId("auto").onclick = (event) => press("auto", event);

  return function show({ manual }) {
    current = manual;
    byId("half").ariaPressed = manual?.speed === 0.5;
    byId("double").ariaPressed = manual?.speed === 2;
    byId("hold").ariaPressed = manual?.tempo === "held";
    byId("auto").ariaPressed = !manual;
    setText(byId("manual-hint"), inWords(manual));
  };
}
