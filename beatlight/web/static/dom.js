// Small helpers for the document. Text only ever goes in as text.

export const byId = (id) => document.getElementById(id);

export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

// Writing the same text again would make a screen reader say it again.
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

// A radio button or a check box that looks like a key.
export function choice(type, name, value, onchange) {
  const input = make("input", { type, name, value, onchange });
  const face = make("span", {}, value);
  return { element: make("label", {}, input, face), input, face };
}

// A cleared canvas, as sharp as the screen, measured in CSS pixels.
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
