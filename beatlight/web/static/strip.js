// Draws the LEDs, a row a segment, with the light they throw.

import { blankCanvas } from "./dom.js";

const UNLIT = 24;
const LARGEST_LED_PX = 15;
const GLOW_CELLS = 48;
// Across the glow, from its top to its bottom.
const GLOW_FALLOFF = [0, 0.03, 0.1, 0.25, 0.5, 0.8, 0.5, 0.25, 0.1, 0.03, 0];

const glow = document.createElement("canvas");
[glow.width, glow.height] = [GLOW_CELLS + 4, GLOW_FALLOFF.length];
const glowImage = new ImageData(glow.width, glow.height);

// A tiny picture, stretched: a blur that costs nothing and that every browser has.
function paintGlow(bytes) {
  const leds = bytes.length / 3;
  const spread = Math.max(1, (0.6 * GLOW_CELLS) / leds);
  for (let cell = 0; cell < glow.width; cell++) {
    const sum = [0, 0, 0];
    let total = 0;
    for (let led = 0; led < leds; led++) {
      const distance = (((led + 0.5) * GLOW_CELLS) / leds - (cell - 1.5)) / spread;
      const weight = Math.abs(distance) < 5 ? Math.exp((-distance * distance) / 2) : 0;
      total += weight;
      for (let channel = 0; channel < 3; channel++) sum[channel] += weight * bytes[3 * led + channel];
    }
    const fade = Math.min(cell, glow.width - 1 - cell, 3) / 3;
    GLOW_FALLOFF.forEach((share, row) => {
      const colour = sum.map((value) => (value / total) * share * fade);
      glowImage.data.set([...colour, 255], 4 * (row * glow.width + cell));
    });
  }
  glow.getContext("2d").putImageData(glowImage, 0, 0);
}

export function drawStrip(canvas, segments) {
  canvas.style.setProperty("--rows", segments.length);
  const { pen, width, height } = blankCanvas(canvas);
  const margin = Math.max(16, width / 28);
  const span = width - 2 * margin;
  const rowHeight = height / (segments.length + 1);
  pen.globalCompositeOperation = "lighter";
  pen.imageSmoothingQuality = "high";
  segments.forEach((encoded, row) => {
    const bytes = Uint8Array.from(atob(encoded), (letter) => letter.charCodeAt(0));
    const y = (row + 1) * rowHeight;
    const cell = span / GLOW_CELLS;
    paintGlow(bytes);
    pen.drawImage(glow, margin - 2 * cell, y - rowHeight, span + 4 * cell, 2 * rowHeight);
    const pitch = span / (bytes.length / 3);
    const radius = Math.min(Math.max(0.36 * pitch, 1), LARGEST_LED_PX / 2, 0.4 * rowHeight);
    for (let led = 0; 3 * led < bytes.length; led++) {
      const colour = Array.from(bytes.subarray(3 * led, 3 * led + 3));
      // A bright LED looks whiter than its light does.
      const core = UNLIT + 0.2 * Math.max(...colour);
      pen.fillStyle = `rgb(${colour.map((value) => value + core)})`;
      pen.beginPath();
      pen.arc(margin + (led + 0.5) * pitch, y, radius, 0, 2 * Math.PI);
      pen.fill();
    }
  });
}
