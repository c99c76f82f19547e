// Joins the displays and the controls to beatlight.

import { call, request, stayConnected, useToken } from "./api.js";
import { drawBank } from "./bank.js";
import { forgetClock, noteClock } from "./clock.js";
import { byId, make } from "./dom.js";
import { manualControls } from "./manual.js";
import { buildPanel } from "./panel.js";
import { presetControls } from "./presets.js";
import { showOffline, showState } from "./readout.js";
import { drawStrip } from "./strip.js";

const NOTICE_MS = 4000;

let known; // what beatlight last said of the settings, with changes that are on their way
let panel;
let waiting = null; // changes made while others were being sent
let exchange = null;
let noticeTimer;

function notify(text, { isProblem = false, offersDownload = false } = {}) {
  const notice = byId("notice");
  clearTimeout(noticeTimer);
  notice.hidden = false;
  notice.classList.toggle("problem", isProblem);
  notice.firstElementChild.textContent = text;
  byId("download").hidden = !offersDownload;
  if (!isProblem) noticeTimer = setTimeout(() => (notice.hidden = true), NOTICE_MS);
}

const complain = (error) => notify(error.message, { isProblem: true });

function accept(answer) {
  if (answer.refused && answer.refused !== known?.refused) {
    notify(`The strip stays as it was: ${answer.refused}`, { isProblem: true });
  }
  known = answer;
  panel.showSettings(known);
  showPresets(known);
  byId("save").classList.toggle("unsaved", known.unsaved);
  byId("save").title = `${known.unsaved ? "Save the changes to" : "Nothing new for"} ${known.file}`;
}

// One request at a time, so that a dragged slider's values arrive in order.
function synchronise() {
  exchange ??= (async () => {
    do {
      const patch = waiting;
      waiting = null;
      try {
        const answer = await (patch ? call("PATCH", "settings", patch) : call("GET", "settings"));
        if (!waiting) accept(answer);
      } catch (error) {
        if (patch) complain(error);
        known.revision = null; // the next picture fetches the true settings
      }
    } while (waiting);
    exchange = null;
  })();
}

// The strip's keys are set one at a time; everything else is replaced whole.
const merged = (old, patch) => ({ ...old, ...patch, ...(patch.strip && { strip: { ...old?.strip, ...patch.strip } }) });

function change(patch) {
  waiting = merged(waiting, patch);
  known.settings = merged(known.settings, patch);
  panel.showSettings(known);
  synchronise();
}

function enable(isOnline) {
  for (const control of document.querySelectorAll("fieldset, header button")) control.disabled = !isOnline;
}

byId("blackout").onclick = () => change({ blackout: !known.settings.blackout });
byId("dismiss").onclick = () => (byId("notice").hidden = true);

// For what acts on the settings as they stand, and so waits for changes that are on their way.
async function post(route, body) {
  await exchange;
  accept(await call("POST", route, body));
}

async function save(route, body) {
  try {
    await post(route, body);
    notify(`Saved to ${known.file}`);
    return true;
  } catch (error) {
    notify(`Not saved. ${error.message}`, { isProblem: true, offersDownload: error.status === 409 });
    return false;
  }
}

byId("save").onclick = () => save("save");
byId("next-look").onclick = () => post("next-look").catch(complain);

const showManual = manualControls(complain);
const showPresets = presetControls((action, name) =>
  action === "show" ? post("presets/show", { name }).catch(complain) : save(`presets/${action}`, { name }),
);

byId("download").onclick = async () => {
  try {
    const file = await (await request("GET", "config.yaml")).blob();
    make("a", { href: URL.createObjectURL(file), download: "config.yaml" }).click();
  } catch (error) {
    complain(error);
  }
};

byId("sign-in").onsubmit = (event) => {
  event.preventDefault();
  useToken(byId("token").value.trim());
  byId("notice").hidden = true;
  call("GET", "settings").catch((error) =>
    complain(error.status === 401 ? new Error("That is not the token.") : error),
  );
};

function takeTokenFromLink() {
  useToken(new URLSearchParams(location.hash.slice(1)).get("token") ?? "");
  history.replaceState(null, "", location.pathname);
}

addEventListener("hashchange", takeTokenFromLink);
takeTokenFromLink();

stayConnected({
  async onConnect() {
    panel ??= buildPanel(await call("GET", "schema"), change);
    accept(await call("GET", "settings"));
    byId("sign-in").hidden = true;
    enable(true);
  },
  onPicture(picture, arrivedMs) {
    if (picture.revision !== known.revision) synchronise();
    if (!picture.segments) return;
    noteClock(picture.clock, arrivedMs);
    showState(picture);
    showManual(picture);
    panel.showState(picture);
    drawStrip(byId("strip"), picture.segments);
    drawBank(byId("bank"), picture.resonators, picture.manual ? null : (picture.bpm ?? picture.outside_bpm));
  },
  onLost(error) {
    forgetClock();
    showOffline();
    if (error) enable(false); // with only the pictures lost, the controls still work
    if (error?.status === 401) byId("sign-in").hidden = false;
  },
});
