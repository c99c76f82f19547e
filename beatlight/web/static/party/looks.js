// Chooses what the lights show: Auto and its mood, one effect by its picture, or the next look.

import { byId, capitalised, choice, make, setText } from "../common/dom.js";
import { complain } from "../common/notice.js";
import { onTab } from "../common/tabs.js";
import { act, change, known, onSettings } from "../connection/settings.js";
import { makeThumbnail, setUpThumbnails } from "./thumbnails.js";

const AUTO = "auto";
// The picture on the Effects button until one has been picked.
const COVER = "tunnel";

// The keys that each effect last had, so that trying another does not lose them.
const earlierKeys = {};

function chooseEffect(name, keys = {}) {
  change({ effect: { ...earlierKeys[name], name, palette: known.settings.effect.palette, ...keys } });
}

// On a phone the pictures take the place of the other controls. A wide screen always shows both.
function showPicker(isShown) {
  document.body.classList.toggle("picking", isShown);
}

function setUpAuto(schema) {
  const usual = schema.effects[AUTO].properties.mood.default;
  const moods = schema.moods.map((mood) =>
    choice("radio", "mood", mood, () => chooseEffect(AUTO, { mood }), capitalised(mood)),
  );
  byId("moods").replaceChildren(...moods.map((mood) => mood.element));
  byId("auto").onclick = () => chooseEffect(AUTO);
  onSettings(({ settings: { effect } }) => {
    const isAuto = effect.name === AUTO;
    byId("auto").ariaPressed = isAuto;
    for (const { input } of moods) input.checked = isAuto && input.value === (effect.mood ?? usual);
  });
}

function setUpPicker(schema) {
  const names = Object.keys(schema.effects).filter((name) => name !== AUTO);
  const tiles = names.map((name) => {
    const tile = choice("radio", "effect", name, () => chooseEffect(name), makeThumbnail(name), name);
    tile.element.title = schema.effects[name].description ?? "";
    return tile;
  });
  byId("effect-picker").prepend(...tiles.map((tile) => tile.element));

  const [picture, caption] = [makeThumbnail(COVER), make("small")];
  byId("choose-effect").replaceChildren(picture, make("span", {}, "Effects", caption));
  byId("choose-effect").onclick = () => {
    showPicker(true);
    (tiles.find(({ input }) => input.checked) ?? tiles[0]).input.focus({ preventScroll: true });
  };
  byId("effect-chosen").onclick = () => showPicker(false);
  onTab(() => showPicker(false));

  onSettings(({ settings: { effect } }) => {
    const isPicked = effect.name !== AUTO;
    for (const { input } of tiles) input.checked = input.value === effect.name;
    byId("choose-effect").classList.toggle("lit", isPicked);
    setText(caption, isPicked ? effect.name : "pick one");
    if (isPicked) picture.firstChild.dataset.effect = effect.name;
  });
}

export function setUpLooks(schema) {
  onSettings(({ settings, loaded_effect: inTheFile }) => {
    earlierKeys[inTheFile.name] ??= inTheFile;
    earlierKeys[settings.effect.name] = settings.effect;
  });
  setUpAuto(schema);
  setUpPicker(schema);
  setUpThumbnails(schema);
  byId("next-look").onclick = () => act("next-look").catch(complain);
}
