// The Save button, and the download that stands in for it where the file may not be written.

import { request } from "../connection/api.js";
import { act, known, onSettings } from "../connection/settings.js";
import { byId, make, setText } from "./dom.js";
import { complain, notify } from "./notice.js";

let isSaving = false;

function showSaving(value) {
  isSaving = value;
  setText(byId("save"), isSaving ? "Saving…" : "Save");
}

// Asks for something that writes the settings file, tells how it went, and returns whether it worked.
export async function save(route, body) {
  // A browser keeps six connections to a host. Presses that wait for a slow disk must not take them all.
  if (isSaving) return false;
  showSaving(true);
  try {
    await act(route, body);
    notify(`Saved to ${known.file}`);
    return true;
  } catch (error) {
    notify(`Not saved. ${error.message}`, { isProblem: true, offersDownload: error.status === 409 });
    return false;
  } finally {
    showSaving(false);
  }
}

async function download() {
  const response = await request("GET", "config.yaml");
  make("a", { href: URL.createObjectURL(await response.blob()), download: "config.yaml" }).click();
}

export function setUpSaving() {
  byId("save").onclick = () => save("save");
  byId("download").onclick = () => download().catch(complain);
  onSettings(({ unsaved, file }) => {
    byId("save").classList.toggle("unsaved", unsaved);
    byId("save").title = `${unsaved ? "Save the changes to" : "Nothing new for"} ${file}`;
  });
}
