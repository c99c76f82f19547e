// Plays a small picture of each effect, in the chosen colours and on the beat that is heard.
//
// beatlight draws one bar of an effect once, when its picture first comes into sight, and the browser
// loops that. So the pictures cost beatlight nothing while they play.

import { make, prefersStillness } from "../common/dom.js";
import { LONG_TIMEOUT_MS, request } from "../connection/api.js";
import { onPicture } from "../connection/live.js";
import { onSettings } from "../connection/settings.js";

// The tempo of the pictures while there is no beat.
const IDLE_BPM = 110;
// A colour that is being dragged makes a new palette many times a second.
const SETTLING_MS = 300;
const RETRY_MS = 3000;

const inSight = new Set(); // of canvases
const loops = new Map(); // from an effect's name to its `frames`, and the `palette` that they are in
let palette = null; // as JSON
let fetchingDueMs = 0;

const watcher = new IntersectionObserver((entries) => {
  for (const { target, isIntersecting } of entries) {
    if (isIntersecting) inSight.add(target);
    else inSight.delete(target);
  }
});

// Returns an element that plays the effect. Its canvas names that in `data-effect`, which may be changed.
export function makeThumbnail(name) {
  const canvas = make("canvas");
  canvas.dataset.effect = name;
  watcher.observe(canvas);
  return make("span", { className: "thumbnail" }, canvas);
}

// Turns red, green and blue bytes into an image for each frame.
function framesOf(bytes, { width, height }) {
  const frames = [];
  for (let start = 0; start < bytes.length; start += 3 * width * height) {
    const image = new ImageData(width, height);
    image.data.fill(255);
    for (let pixel = 0; pixel < width * height; pixel++) {
      image.data.set(bytes.subarray(start + 3 * pixel, start + 3 * pixel + 3), 4 * pixel);
    }
    frames.push(image);
  }
  return frames;
}

// Fetches the loops that are missing or in old colours, one after another, unless that is going on.
async function fetchLoops(format) {
  const names = [...inSight].map((canvas) => canvas.dataset.effect);
  const name = names.find((each) => loops.get(each)?.palette !== palette);
  if (!name || performance.now() < fetchingDueMs) return;
  const wanted = palette;
  fetchingDueMs = Infinity;
  try {
    const response = await request("POST", "thumbnail", { name, palette: JSON.parse(wanted) }, LONG_TIMEOUT_MS);
    loops.set(name, { palette: wanted, frames: framesOf(new Uint8Array(await response.arrayBuffer()), format) });
    fetchingDueMs = wanted === palette ? 0 : performance.now() + SETTLING_MS;
  } catch (error) {
    // One that beatlight cannot draw must not hold up the others. It can still be picked by its name.
    if (error.status === 400 || error.status === 500) loops.set(name, { palette: wanted, frames: null });
    fetchingDueMs = performance.now() + RETRY_MS;
  }
  fetchLoops(format);
}

function play(state, format) {
  const beats = state.locked ? state.position - 1 + state.phase : (performance.now() / 60000) * IDLE_BPM;
  const share = prefersStillness.matches ? 0.3 : (beats / format.beats) % 1;
  for (const canvas of inSight) {
    const frames = loops.get(canvas.dataset.effect)?.frames;
    if (!frames) continue;
    if (canvas.width !== format.width) [canvas.width, canvas.height] = [format.width, format.height];
    canvas.getContext("2d").putImageData(frames[Math.floor(share * frames.length)], 0, 0);
  }
}

export function setUpThumbnails({ thumbnails: format }) {
  document.body.style.setProperty("--thumbnail-width", format.width);
  document.body.style.setProperty("--thumbnail-height", format.height);
  onSettings(({ settings }) => (palette = JSON.stringify(settings.effect.palette)));
  onPicture((state) => {
    fetchLoops(format);
    play(state, format);
  });
}
