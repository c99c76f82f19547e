// Draws the LEDs with the light they throw: shapes side by side, and under them a row a strip.

import { blankCanvas } from "./dom.js";

const UNLIT = 24;
const LARGEST_LED_PX = 15;
const FIGURE_ROWS = 6; // the shapes take as much height as this many strips
const FIGURE_GAP_LEDS = 3;
const DOT_STEPS = 256;
const SMALLEST_ROUND_PX = 2;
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

const decoded = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));

function drawLed(pen, bytes, led, x, y, radius) {
  const colour = Array.from(bytes.subarray(3 * led, 3 * led + 3));
  // A bright LED looks whiter than its light does.
  const core = UNLIT + 0.2 * Math.max(...colour);
  pen.fillStyle = `rgb(${colour.map((value) => value + core)})`;
  if (radius < SMALLEST_ROUND_PX) return pen.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fill();
}

function drawRow(pen, bytes, { left, span, y, rowHeight }) {
  const cell = span / GLOW_CELLS;
  paintGlow(bytes);
  pen.drawImage(glow, left - 2 * cell, y - rowHeight, span + 4 * cell, 2 * rowHeight);
  const pitch = span / (bytes.length / 3);
  const radius = Math.min(Math.max(0.36 * pitch, 1), LARGEST_LED_PX / 2, 0.4 * rowHeight);
  for (let led = 0; 3 * led < bytes.length; led++) {
    drawLed(pen, bytes, led, left + (led + 0.5) * pitch, y, radius);
  }
}

// A figure with no positions is a full grid, row by row.
function dotsOf({ dots, width }, count) {
  const view = dots && new DataView(decoded(dots).buffer);
  return Array.from({ length: count }, (_, dot) =>
    view
      ? [0, 2].map((byte) => view.getUint16(4 * dot + byte, true) / DOT_STEPS)
      : [(dot % width) + 0.5, Math.floor(dot / width) + 0.5],
  );
}

const figureGlow = document.createElement("canvas");

function drawFigure(pen, figure, { left, top, scale }) {
  const bytes = decoded(figure.colours);
  const dots = dotsOf(figure, bytes.length / 3);
  // A pixel an LED with a dark border, stretched, as for a strip.
  const image = new ImageData(Math.ceil(figure.width) + 2, Math.ceil(figure.height) + 2);
  dots.forEach(([x, y], dot) => {
    const pixel = Math.floor(y + 1) * image.width + Math.floor(x + 1);
    image.data.set([...bytes.subarray(3 * dot, 3 * dot + 3), 110], 4 * pixel);
  });
  [figureGlow.width, figureGlow.height] = [image.width, image.height];
  figureGlow.getContext("2d").putImageData(image, 0, 0);
  pen.drawImage(figureGlow, left - scale, top - scale, image.width * scale, image.height * scale);
  const radius = Math.max(0.36 * scale, 0.5);
  dots.forEach(([x, y], dot) => drawLed(pen, bytes, dot, left + x * scale, top + y * scale, radius));
}

function drawFigures(pen, figures, { left, span, top, room }) {
  const across = figures.reduce((sum, each) => sum + each.width + FIGURE_GAP_LEDS, -FIGURE_GAP_LEDS);
  const tallest = Math.max(...figures.map((each) => each.height));
  const scale = Math.min(span / across, room / tallest, 2 * LARGEST_LED_PX);
  left += (span - scale * across) / 2;
  for (const figure of figures) {
    drawFigure(pen, figure, { left, top: top + (room - scale * figure.height) / 2, scale });
    left += scale * (figure.width + FIGURE_GAP_LEDS);
  }
}

export function drawStrip(canvas, segments) {
  const strips = segments.filter((each) => typeof each === "string");
  const figures = segments.filter((each) => typeof each !== "string");
  const figureRows = figures.length && Math.max(FIGURE_ROWS, strips.length);
  canvas.style.setProperty("--rows", figureRows + strips.length);
  const { pen, width, height } = blankCanvas(canvas);
  const left = Math.max(16, width / 28);
  const span = width - 2 * left;
  const rowHeight = height / (figureRows + strips.length + 1);
  pen.globalCompositeOperation = "lighter";
  pen.imageSmoothingQuality = "high";
  if (figures.length) {
    drawFigures(pen, figures, { left, span, top: rowHeight / 2, room: figureRows * rowHeight });
  }
  strips.forEach((encoded, row) => {
    drawRow(pen, decoded(encoded), { left, span, y: (figureRows + row + 1) * rowHeight, rowHeight });
  });
}
