// The buttons that correct the beat: Tap on the Party tab, and the others on the More tab.

import { byId, setText } from "../common/dom.js";
import { complain } from "../common/notice.js";
import { call } from "../connection/api.js";
import { timeOf } from "../connection/clock.js";
import { onPicture } from "../connection/live.js";

const LISTENING = "If the lights are out of step, press Tap along with the music, starting on beat one.";
const SPEEDS = { 0.5: "Half speed", 2: "Double speed" };

let correction = null; // the state's `manual`
let sent = Promise.resolve();

function inWords(manual) {
  if (!manual) return LISTENING;
  const minutes = `${Math.ceil(manual.ends_in_s / 60)} more min at most`;
  if (manual.tempo === "held") return `The tempo is held, whatever plays, for ${minutes}.`;
  if (manual.tempo === "tapped") return `Your tempo lasts until the next song, and for ${minutes}.`;
  return `${SPEEDS[manual.speed] ?? "Your beat one"} lasts until the next song.`;
}

// Sends presses one after another, so that taps arrive in order.
function press(action, event) {
  const body = { at: timeOf(event) };
  sent = sent.then(() => call("POST", `beat/${action}`, body)).catch(complain);
}

// Makes a button act as the finger lands. A click comes only when it lifts, which is after the beat.
function actOnLanding(action) {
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

function showCorrection({ manual }) {
  correction = manual;
  byId("half").ariaPressed = manual?.speed === 0.5;
  byId("double").ariaPressed = manual?.speed === 2;
  byId("hold").ariaPressed = manual?.tempo === "held";
  byId("follow").ariaPressed = !manual;
  byId("follow-again").hidden = !manual;
  setText(byId("correction-hint"), inWords(manual));
}

export function setUpBeat() {
  actOnLanding("tap");
  actOnLanding("one");
  // A button that is lit undoes itself.
  byId("half").onclick = (event) => press(correction?.speed === 0.5 ? "double" : "half", event);
  byId("double").onclick = (event) => press(correction?.speed === 2 ? "half" : "double", event);
  byId("hold").onclick = (event) => press(correction?.tempo === "held" ? "auto" : "hold", event);
  byId("follow").onclick = byId("follow-again").onclick = (event) => press("auto", event);
  onPicture(showCorrection);
}
