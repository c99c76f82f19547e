// The master brightness and Blackout.

import { byId, preventFlings, setText } from "../common/dom.js";
import { change, known, onSettings } from "../connection/settings.js";

// Makes the slider follow a finger that lands anywhere on its bar. An iPhone's own moves only by its knob.
function followPointer(bar, slider) {
  bar.onpointermove = (event) => {
    if (!bar.hasPointerCapture(event.pointerId)) return;
    const { left, width } = bar.getBoundingClientRect();
    slider.value = (event.clientX - left) / width;
    slider.oninput();
  };
  bar.onpointerdown = (event) => {
    if (event.button !== 0 || slider.matches(":disabled")) return;
    bar.setPointerCapture(event.pointerId);
    bar.onpointermove(event);
  };
}

export function setUpBrightness() {
  const slider = byId("brightness");
  slider.oninput = () => change({ strip: { brightness: slider.valueAsNumber } });
  followPointer(byId("dimmer"), slider);
  preventFlings(byId("dimmer"));
  byId("blackout").onclick = () => change({ blackout: !known.settings.blackout });

  onSettings(({ settings }) => {
    const percent = `${Math.round(100 * settings.strip.brightness)}%`;
    slider.value = settings.strip.brightness;
    slider.style.setProperty("--to", percent);
    setText(byId("brightness-text"), percent);
    byId("blackout").ariaPressed = settings.blackout;
  });
}
