// Chooses the colours: each effect's usual ones, a named palette, or the user's own.

import { byId, choice, make } from "../common/dom.js";
import { change, known, onSettings } from "../connection/settings.js";

const USUAL = "auto"; // as the settings call it
const OWN = "own";
const CAPTIONS = { [USUAL]: "Usual", [OWN]: "Own" };

let ownColours = ["#ff8000", "#00c0ff"];

const swatch = (colours) => (colours.length > 1 ? `linear-gradient(135deg, ${colours})` : colours[0]);

function choosePalette(palette) {
  change({ effect: { ...known.settings.effect, palette } });
}

// Returns a colour as #rrggbb, the only form that a colour input takes.
function longForm(colour, named) {
  return named[colour] ?? `#${colour.replace("#", "").replace(/^(.)(.)(.)$/, "$1$1$2$2$3$3")}`;
}

function makeSwatch(name) {
  const choose = () => choosePalette(name === OWN ? ownColours : name);
  const radio = choice("radio", "palette", name, choose, CAPTIONS[name] ?? "");
  radio.input.ariaLabel = radio.element.title = CAPTIONS[name] ?? name;
  return radio;
}

// Makes a colour input for each colour that a palette may have, and buttons for one fewer and one more.
function makeWells(most) {
  const wells = Array.from({ length: most }, (_, index) =>
    make("input", {
      type: "color",
      ariaLabel: `Colour ${index + 1}`,
      oninput: ({ target }) => choosePalette(ownColours.map((old, at) => (at === index ? target.value : old))),
    }),
  );
  const fewer = () => ownColours.length > 1 && choosePalette(ownColours.slice(0, -1));
  const more = () => ownColours.length < most && choosePalette([...ownColours, "#ffffff"]);
  byId("own-colours").replaceChildren(
    make("button", { ariaLabel: "Remove the last colour", onclick: fewer }, "−"),
    make("button", { ariaLabel: "Add a colour", onclick: more }, "+"),
    ...wells,
  );
  return wells;
}

export function setUpColours({ effects, palettes, colours: named, most_colours: most }) {
  const swatches = [USUAL, ...Object.keys(palettes), OWN].map(makeSwatch);
  const wells = makeWells(most);
  byId("palettes").replaceChildren(...swatches.map((radio) => radio.element));

  onSettings(({ settings: { effect } }) => {
    const { palette } = effect;
    const isNamed = typeof palette === "string" && (palette === USUAL || palette in palettes);
    if (!isNamed) ownColours = [palette].flat().map((colour) => longForm(colour, named));
    const usual = effects[effect.name].usual_palette;
    const shown = { ...palettes, [USUAL]: palettes[usual] ?? [usual], [OWN]: ownColours };
    for (const { input, face } of swatches) {
      input.checked = input.value === (isNamed ? palette : OWN);
      face.style.setProperty("--swatch", swatch(shown[input.value]));
    }
    byId("own-colours").hidden = isNamed;
    wells.forEach((well, index) => {
      well.hidden = index >= ownColours.length;
      if (!well.hidden && well.value !== ownColours[index]) well.value = ownColours[index];
    });
  });
}
