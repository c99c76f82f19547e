// Draws each resonator as a bead that swings in a groove as long as it is loud.

import { blankCanvas } from "./dom.js";

const AXIS_PX = 20;
// A floor under the scale keeps noise from looking like a beat.
const LOWEST_SCALE = 0.3;
const LABEL_STEPS_BPM = [1, 2, 5, 10, 20, 50];
const LABEL_PX = 52;
const stillness = matchMedia("(prefers-reduced-motion: reduce)");

function drawAxis(pen, slowest, fastest, xOf, y) {
  const step = LABEL_STEPS_BPM.find((each) => xOf(slowest + each) - xOf(slowest) >= LABEL_PX) ?? 100;
  pen.fillStyle = "#9d9db4";
  pen.font = `12px ${getComputedStyle(document.body).fontFamily}`;
  pen.textAlign = "center";
  for (let bpm = Math.ceil(slowest / step - 1e-3) * step; bpm <= fastest + 1e-3; bpm += step) {
    pen.fillText(bpm, xOf(bpm), y);
  }
}

export function drawBank(canvas, { bpm, amplitude, swing }, locked) {
  const { pen, width, height } = blankCanvas(canvas);
  if (bpm.length < 2) return;
  const [slowest, fastest] = [bpm[0], bpm.at(-1)];
  const xOf = (tempo) => 12 + ((width - 24) * (tempo - slowest)) / (fastest - slowest);
  const radius = Math.min(Math.max((0.27 * width) / bpm.length, 0.8), 5);
  const middle = (height - AXIS_PX) / 2;
  const loudest = Math.max(...amplitude);
  const scale = Math.max(loudest, LOWEST_SCALE);
  pen.lineCap = "round";
  pen.lineWidth = 2 * radius;
  bpm.forEach((tempo, index) => {
    const share = amplitude[index] / scale;
    const [x, reach] = [xOf(tempo), share * (middle - radius - 1)];
    const wins = locked && amplitude[index] === loudest;
    const tint = `${236 + 102 * share * share} 100% 68%`;
    pen.strokeStyle = `hsl(${tint} / ${wins ? 0.7 : 0.24})`;
    pen.beginPath();
    pen.moveTo(x, middle - reach);
    pen.lineTo(x, middle + reach);
    pen.stroke();
    pen.fillStyle = wins ? "#fff" : `hsl(${tint})`;
    pen.beginPath();
    pen.arc(x, middle - reach * (stillness.matches ? 1 : swing[index]), radius, 0, 2 * Math.PI);
    pen.fill();
  });
  drawAxis(pen, slowest, fastest, xOf, height - 3);
}
