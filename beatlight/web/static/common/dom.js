// Small helpers for the document. Text only ever goes in as text.

export const byId = (id) => document.getElementById(id);

export const prefersStillness = matchMedia("(prefers-reduced-motion: reduce)");

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

export const capitalised = (text) => text.replace(/^./, (letter) => letter.toUpperCase());

export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

// Sets an element's text if it differs. Writing it again would make a screen reader say it again.
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

// Makes a radio button or a check box that looks like a key. Its `face` shows the value, or the contents.
export function choice(type, name, value, onchange, ...contents) {
  const input = make("input", { type, name, value, onchange });
  const face = make("span", {}, ...(contents.length ? contents : [value]));
  return { element: make("label", { className: "choice" }, input, face), input, face };
}

// Clears a canvas and makes it as sharp as the screen. The pen measures in CSS pixels.
export function blankCanvas(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  const scale = window.devicePixelRatio;
  const size = [Math.round(width * scale), Math.round(height * scale)];
  if (canvas.width !== size[0] || canvas.height !== size[1]) [canvas.width, canvas.height] = size;
  const pen = canvas.getContext("2d");
  pen.setTransform(scale, 0, 0, scale, 0, 0);
  pen.clearRect(0, 0, width, height);
  return { pen, width, height };
}

// Keeps Chromium from taking a quick swipe here for a fling, which would swallow the next tap.
export function preventFlings(element) {
  element.addEventListener("touchmove", (event) => event.preventDefault(), { passive: false });
}
