// Fetches live pictures of the show for as long as the page is in sight, and reconnects.

import { TIMEOUT_MS } from "./api.js";
import { forgetClock, noteClock } from "./clock.js";
import { token } from "./token.js";

const RETRY_MS = 1000;
// About 30 pictures a second look smooth, and cost beatlight half of what a screen's rate would.
const PICTURE_GAP_MS = 28;

const listeners = [];
let wantsResonators = false;

// Calls the listener with each picture: the state, the LEDs and the settings' revision.
export function onPicture(listener) {
  listeners.push(listener);
}

export function askForResonators(areWanted) {
  wantsResonators = areWanted;
}

function openSocket() {
  const address = new URL(`api/live?token=${token}`, location.href);
  address.protocol = address.protocol.replace("http", "ws");
  return new WebSocket(address);
}

// Asks for each picture when the one before has been drawn. It ends when the line does, or when the
// page is hidden, and tells whether the line was closed before anything could be asked.
function watch() {
  const socket = openSocket();
  return new Promise((resolve) => {
    // A phone that has left the network hears of no close, only silence.
    let deadline = setTimeout(end, TIMEOUT_MS);
    let askedMs = 0;

    function end(event) {
      clearTimeout(deadline);
      document.removeEventListener("visibilitychange", end);
      socket.onopen = socket.onmessage = socket.onclose = null;
      socket.close();
      resolve(event?.type === "close" && !askedMs);
    }
    function askWhenDue() {
      if (socket.readyState !== WebSocket.OPEN) return;
      if (performance.now() - askedMs < PICTURE_GAP_MS) return requestAnimationFrame(askWhenDue);
      askedMs = performance.now();
      clearTimeout(deadline);
      deadline = setTimeout(end, TIMEOUT_MS);
      socket.send(wantsResonators ? "all" : "lights");
    }

    document.addEventListener("visibilitychange", end);
    socket.onopen = askWhenDue;
    socket.onclose = end;
    socket.onmessage = ({ data, timeStamp }) => {
      clearTimeout(deadline);
      requestAnimationFrame(askWhenDue);
      const picture = JSON.parse(data);
      if (!picture.room) return; // the show is still starting
      noteClock(picture.clock, timeStamp);
      for (const listener of listeners) listener(picture);
    };
  });
}

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const untilShownOrHidden = () =>
  new Promise((resolve) => document.addEventListener("visibilitychange", resolve, { once: true }));

// Runs for ever. A phone that wakes connects at once, and a hidden page asks for nothing.
export async function stayConnected({ onConnect, onLost }) {
  for (;;) {
    while (document.hidden) await untilShownOrHidden();
    forgetClock(); // the browser's own clock stands still while a phone sleeps
    const cause = { error: null, wasRefused: false };
    try {
      await onConnect();
      if (!document.hidden) cause.wasRefused = await watch();
    } catch (error) {
      cause.error = error;
    }
    if (document.hidden) continue;
    onLost(cause);
    await pause(RETRY_MS);
  }
}
