// Draws LEDs with the light that they throw: a strip, a single lamp, or a figure such as a matrix.
//
// A segment comes from beatlight as base64 colours if it is a strip, and otherwise as a figure: an object
// with those as its `colours`, a `width`, a `height` and, unless it is a full grid, its `dots`.

import { clamp } from "../common/dom.js";

const UNLIT = 40;
const LARGEST_LED_PX = 15;
const SMALLEST_ROUND_PX = 2;
// A row of so few is drawn as lamps, each with its own glow.
const MOST_BULBS = 8;
const DOT_STEPS = 256;
const GLOW_CELLS = 48;
// Across a strip's glow, from its top to its bottom.
const GLOW_FALLOFF = [0, 0.03, 0.1, 0.25, 0.5, 0.8, 0.5, 0.25, 0.1, 0.03, 0];
const FIGURE_GLOW_ALPHA = 110;

const scratch = document.createElement("canvas");

const decoded = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));

export const isFigure = (segment) => typeof segment !== "string";
// The three bytes of one LED are four letters of base64.
export const isLamp = (segment) => !isFigure(segment) && segment.length === 4;

// Draws a tiny image over a large box: a blur that costs nothing and that every browser has.
function drawBlurred(pen, image, left, top, width, height) {
  [scratch.width, scratch.height] = [image.width, image.height];
  scratch.getContext("2d").putImageData(image, 0, 0);
  pen.drawImage(scratch, left, top, width, height);
}

function drawLed(pen, bytes, led, x, y, radius) {
  const colour = Array.from(bytes.subarray(3 * led, 3 * led + 3));
  // A bright LED looks whiter than its light does.
  const core = UNLIT + 0.12 * Math.max(...colour);
  pen.fillStyle = `rgb(${colour.map((value) => value + core)})`;
  if (radius < SMALLEST_ROUND_PX) return pen.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fill();
}

// Returns the mean colour of the LEDs around one cell of a strip's glow.
function colourAround(bytes, cell) {
  const leds = bytes.length / 3;
  const spread = Math.max(1, (0.6 * GLOW_CELLS) / leds);
  const sum = [0, 0, 0];
  let total = 0;
  for (let led = 0; led < leds; led++) {
    const distance = (((led + 0.5) * GLOW_CELLS) / leds - cell) / spread;
    if (Math.abs(distance) >= 5) continue;
    const weight = Math.exp((-distance * distance) / 2);
    total += weight;
    for (let channel = 0; channel < 3; channel++) sum[channel] += weight * bytes[3 * led + channel];
  }
  return sum.map((value) => value / total);
}

// Returns a strip's glow, which reaches two cells beyond each end.
function glowOf(bytes) {
  const image = new ImageData(GLOW_CELLS + 4, GLOW_FALLOFF.length);
  for (let cell = 0; cell < image.width; cell++) {
    const colour = colourAround(bytes, cell - 1.5);
    const fade = Math.min(cell, image.width - 1 - cell, 3) / 3;
    GLOW_FALLOFF.forEach((share, row) => {
      image.data.set([...colour, 255 * share * fade], 4 * (row * image.width + cell));
    });
  }
  return image;
}

// Draws a strip between two points. Its glow reaches `reach` pixels to each side.
export function drawStrip(pen, segment, [x1, y1], [x2, y2], reach) {
  const bytes = decoded(segment);
  const [leds, length] = [bytes.length / 3, Math.hypot(x2 - x1, y2 - y1)];
  const [cell, pitch] = [length / GLOW_CELLS, length / leds];
  const radius = clamp(0.36 * pitch, 1.5, Math.min(LARGEST_LED_PX / 2, 0.4 * reach));
  pen.save();
  pen.translate(x1, y1);
  pen.rotate(Math.atan2(y2 - y1, x2 - x1));
  if (leds <= MOST_BULBS) {
    for (let led = 0; led < leds; led++) {
      drawBulb(pen, bytes.subarray(3 * led, 3 * led + 3), [(led + 0.5) * pitch, 0], Math.min(reach, pitch));
    }
  } else {
    drawBlurred(pen, glowOf(bytes), -2 * cell, -reach, length + 4 * cell, 2 * reach);
    pen.globalCompositeOperation = "source-over"; // LEDs that overlap must not add up to white
    for (let led = 0; led < leds; led++) drawLed(pen, bytes, led, (led + 0.5) * pitch, 0, radius);
  }
  pen.restore();
}

export function drawLamp(pen, segment, point, reach) {
  drawBulb(pen, decoded(segment), point, reach);
}

function drawBulb(pen, bytes, [x, y], reach) {
  const glow = pen.createRadialGradient(x, y, 0, x, y, 1.5 * reach);
  glow.addColorStop(0, `rgba(${bytes.join()},0.8)`);
  glow.addColorStop(0.5, `rgba(${bytes.join()},0.2)`);
  glow.addColorStop(1, `rgba(${bytes.join()},0)`);
  pen.fillStyle = glow;
  pen.fillRect(x - 2 * reach, y - 2 * reach, 4 * reach, 4 * reach);
  drawLed(pen, bytes, 0, x, y, Math.min(0.4 * reach, LARGEST_LED_PX));
}

// Returns where each dot of a figure is, from its top left, about one unit apart.
function dotsOf({ dots, width }, count) {
  const view = dots && new DataView(decoded(dots).buffer);
  return Array.from({ length: count }, (_, dot) =>
    view
      ? [0, 2].map((byte) => view.getUint16(4 * dot + byte, true) / DOT_STEPS)
      : [(dot % width) + 0.5, Math.floor(dot / width) + 0.5],
  );
}

// Draws a matrix, a ring or a map so that it fills a box.
export function drawFigure(pen, figure, { left, top, width, height }) {
  const bytes = decoded(figure.colours);
  const dots = dotsOf(figure, bytes.length / 3);
  const [across, down] = [width / figure.width, height / figure.height];
  // The glow has a pixel for each LED, and a dark border.
  const glow = new ImageData(Math.ceil(figure.width) + 2, Math.ceil(figure.height) + 2);
  dots.forEach(([x, y], dot) => {
    const pixel = Math.floor(y + 1) * glow.width + Math.floor(x + 1);
    glow.data.set([...bytes.subarray(3 * dot, 3 * dot + 3), FIGURE_GLOW_ALPHA], 4 * pixel);
  });
  drawBlurred(pen, glow, left - across, top - down, glow.width * across, glow.height * down);
  const radius = clamp(0.36 * Math.min(across, down), 0.5, LARGEST_LED_PX);
  dots.forEach(([x, y], dot) => drawLed(pen, bytes, dot, left + x * across, top + y * down, radius));
}
