// The Save button, and the download that stands in for it where the file may not be written.

import { request } from "../connection/api.js";
import { act, known, onSettings } from "../connection/settings.js";
import { byId, make } from "./dom.js";
import { complain, notify } from "./notice.js";

// Asks for something that writes the settings file, tells how it went, and returns whether it worked.
export async function save(route, body) {
  try {
    await act(route, body);
    notify(`Saved to ${known.file}`);
    return true;
  } catch (error) {
    notify(`Not saved. ${error.message}`, { isProblem: true, offersDownload: error.status === 409 });
    return false;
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
