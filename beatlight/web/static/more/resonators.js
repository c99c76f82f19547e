// Draws each resonator as a bead that swings in a groove as long as it is loud. The home range is shaded.

import { blankCanvas, byId, prefersStillness } from "../common/dom.js";
import { onTab } from "../common/tabs.js";
import { askForResonators, onPicture } from "../connection/live.js";

const AXIS_PX = 20;
// A floor under the scale keeps noise from looking like a beat.
const LOWEST_SCALE = 0.3;
const LABEL_PX = 30;

// Writes tempi under the bank. The first labels win where two would touch.
function drawAxis(pen, labels, xOf, y) {
  pen.font = `12px ${getComputedStyle(document.body).fontFamily}`;
  pen.textAlign = "center";
  const taken = [];
  for (const [bpm, colour] of labels) {
    if (taken.some((x) => Math.abs(x - xOf(bpm)) < LABEL_PX)) continue;
    taken.push(xOf(bpm));
    pen.fillStyle = colour;
    pen.fillText(Math.round(bpm), xOf(bpm), y);
  }
}

// `pulseBpm` is the tempo that is heard, if any, be it inside the range or not.
function drawBank(canvas, { bpm, amplitude, swing, home }, pulseBpm) {
  const { pen, width, height } = blankCanvas(canvas);
  if (bpm.length < 2) return;
  const xOf = (tempo) => 12 + ((width - 24) * Math.log(tempo / bpm[0])) / Math.log(bpm.at(-1) / bpm[0]);
  const [low, high] = [bpm[home[0]], bpm[home[1] - 1]];
  const radius = Math.min(Math.max((0.3 * width) / bpm.length, 0.8), 5);
  const nearest = pulseBpm && bpm.reduce((a, b) => (Math.abs(b - pulseBpm) < Math.abs(a - pulseBpm) ? b : a));
  pen.fillStyle = "hsl(236 100% 68% / 0.12)";
  pen.fillRect(xOf(low) - radius, 0, xOf(high) - xOf(low) + 2 * radius, height - AXIS_PX);
  const middle = (height - AXIS_PX) / 2;
  const loudest = Math.max(...amplitude);
  const scale = Math.max(loudest, LOWEST_SCALE);
  pen.lineCap = "round";
  pen.lineWidth = 2 * radius;
  bpm.forEach((tempo, index) => {
    const share = amplitude[index] / scale;
    const [x, reach] = [xOf(tempo), share * (middle - radius - 1)];
    const wins = tempo === nearest;
    const tint = `${236 + 102 * share * share} 100% 68%`;
    pen.strokeStyle = `hsl(${tint} / ${wins ? 0.7 : 0.24})`;
    pen.beginPath();
    pen.moveTo(x, middle - reach);
    pen.lineTo(x, middle + reach);
    pen.stroke();
    pen.fillStyle = wins ? "#fff" : `hsl(${tint})`;
    pen.beginPath();
    pen.arc(x, middle - reach * (prefersStillness.matches ? 1 : swing[index]), radius, 0, 2 * Math.PI);
    pen.fill();
  });
  const labels = [low, high, 60, 200, 80].map((tempo) => [tempo, "#9d9db4"]);
  drawAxis(pen, pulseBpm ? [[pulseBpm, "#fff"], ...labels] : labels, xOf, height - 3);
}

export function setUpResonators() {
  onTab((name) => askForResonators(name === "more"));
  onPicture(({ resonators, manual, bpm, outside_bpm: outsideBpm }) => {
    if (resonators) drawBank(byId("bank"), resonators, manual ? null : (bpm ?? outsideBpm));
  });
}
