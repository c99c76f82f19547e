// Pairs with a device that wants a button pressed first, such as a Hue bridge.

import { byId, setText } from "../common/dom.js";
import { LONG_TIMEOUT_MS, call } from "../connection/api.js";
import { showView } from "./views.js";

const PAIRING_MS = 60000;
const GAP_MS = 1000;

// Keeps trying, with the prompt on the screen, while the user walks over to the device.
// Returns false if they cancel, and throws if it fails. However it ends, `goBack` is called once.
export async function pair(keys, prompt, goBack) {
  const deadlineMs = performance.now() + PAIRING_MS;
  let isCancelled = false;
  byId("stop-pairing").onclick = () => {
    isCancelled = true;
    goBack();
  };
  setText(byId("how-to-pair"), prompt);
  showView("pairing");
  try {
    while (!isCancelled) {
      const { paired } = await call("POST", "lights/pair", keys, LONG_TIMEOUT_MS);
      if (paired) break;
      if (performance.now() > deadlineMs) throw new Error("It did not pair within a minute; try again.");
      await new Promise((resolve) => setTimeout(resolve, GAP_MS));
    }
    return !isCancelled;
  } finally {
    if (!isCancelled) goBack();
  }
}
