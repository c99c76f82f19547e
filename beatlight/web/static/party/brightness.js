// The master brightness and Blackout.

import { byId, setText } from "../common/dom.js";
import { change, known, onSettings } from "../connection/settings.js";

export function setUpBrightness() {
  const slider = byId("brightness");
  slider.oninput = () => change({ strip: { brightness: slider.valueAsNumber } });
  byId("blackout").onclick = () => change({ blackout: !known.settings.blackout });

  onSettings(({ settings }) => {
    const percent = `${Math.round(100 * settings.strip.brightness)}%`;
    slider.value = settings.strip.brightness;
    slider.style.setProperty("--to", percent);
    setText(byId("brightness-text"), percent);
    byId("blackout").ariaPressed = settings.blackout;
  });
}
