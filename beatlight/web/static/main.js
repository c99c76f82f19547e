// Starts the page: it connects, builds each part from the schema, and says when beatlight is away.
// Each part then follows the settings (connection/settings.js) and the pictures (connection/live.js).

import { byId } from "./common/dom.js";
import { setUpSaving } from "./common/saving.js";
import { setUpSignIn, showSignIn } from "./common/sign-in.js";
import { setUpStatus, showOffline } from "./common/status.js";
import { setUpTabs } from "./common/tabs.js";
import { call } from "./connection/api.js";
import { onPicture, stayConnected } from "./connection/live.js";
import { noteRevision, refresh } from "./connection/settings.js";
import { setUpEffectSettings } from "./more/effect-settings.js";
import { setUpMeters } from "./more/meters.js";
import { setUpResonators } from "./more/resonators.js";
import { setUpRig } from "./more/rig.js";
import { setUpTiming } from "./more/timing.js";
import { setUpBeat } from "./party/beat.js";
import { setUpBrightness } from "./party/brightness.js";
import { setUpColours } from "./party/colours.js";
import { setUpLooks } from "./party/looks.js";
import { setUpPresets } from "./party/presets.js";
import { setUpAdding } from "./room/adding.js";
import { setUpEditor } from "./room/editor.js";
import { setUpHandles } from "./room/handles.js";
import { setUpLightList } from "./room/list.js";
import { setUpStage } from "./stage/stage.js";

const PARTS = [
  ...[setUpStatus, setUpSaving, setUpStage],
  ...[setUpLooks, setUpColours, setUpBrightness, setUpPresets, setUpBeat],
  ...[setUpLightList, setUpEditor, setUpAdding, setUpHandles],
  ...[setUpEffectSettings, setUpMeters, setUpResonators, setUpTiming, setUpRig],
];

let builtFrom = null; // the schema, as text

function build(schema) {
  if (builtFrom === null) {
    builtFrom = JSON.stringify(schema);
    for (const setUp of PARTS) setUp(schema);
  } else if (builtFrom !== JSON.stringify(schema)) {
    location.reload(); // beatlight has come back as another version, or with another plug-in
  }
}

function enableControls(areEnabled) {
  for (const control of [...document.querySelectorAll("fieldset"), byId("save"), byId("blackout")]) {
    control.disabled = !areEnabled;
  }
}

setUpTabs();
setUpSignIn();
onPicture((picture) => noteRevision(picture.revision));
stayConnected({
  async onConnect() {
    build(await call("GET", "schema"));
    await refresh();
    showSignIn(false);
    enableControls(true);
  },
  onLost({ error, wasRefused }) {
    showOffline({ error, wasRefused });
    if (error) enableControls(false); // with only the pictures lost, the controls still work
    if (error?.status === 401) showSignIn(true);
  },
});
