// The palette picker: the named ones, and the user's own colours.

import { byId, choice, make } from "./dom.js";

const AUTO = "auto";
const OWN = "own";

const swatch = (colours) => (colours.length > 1 ? `linear-gradient(90deg, ${colours})` : colours[0]);

export function palettePicker({ palettes, colours: named, most_colours: most }, onChange) {
  let own = ["#ff8000", "#00c0ff"];
  // A colour input takes only the long form.
  const longForm = (colour) =>
    named[colour] ?? `#${colour.replace("#", "").replace(/^(.)(.)(.)$/, "$1$1$2$2$3$3")}`;

  const radios = [AUTO, ...Object.keys(palettes), OWN].map((name) =>
    choice("radio", "palette", name, () => onChange(name === OWN ? own : name)),
  );
  byId("palettes").replaceChildren(...radios.map((radio) => radio.element));

  const wells = Array.from({ length: most }, (_, index) =>
    make("input", {
      type: "color",
      ariaLabel: `Colour ${index + 1}`,
      oninput: ({ target }) => onChange(own.map((old, at) => (at === index ? target.value : old))),
    }),
  );
  const fewer = () => own.length > 1 && onChange(own.slice(0, -1));
  const more = () => own.length < most && onChange([...own, "#ffffff"]);
  byId("own-colours").replaceChildren(
    ...wells,
    make("button", { ariaLabel: "Remove the last colour", onclick: fewer }, "−"),
    make("button", { ariaLabel: "Add a colour", onclick: more }, "+"),
  );

  return function show(palette, usual) {
    const isNamed = typeof palette === "string" && (palette === AUTO || palette in palettes);
    if (!isNamed) own = [palette].flat().map(longForm);
    const shown = { ...palettes, [AUTO]: palettes[usual], [OWN]: own };
    for (const { input, face } of radios) {
      input.checked = input.value === (isNamed ? palette : OWN);
      face.style.setProperty("--swatch", swatch(shown[input.value]));
    }
    byId("own-colours").hidden = isNamed;
    wells.forEach((well, index) => {
      well.hidden = index >= own.length;
      if (!well.hidden && well.value !== own[index]) well.value = own[index];
    });
  };
}
