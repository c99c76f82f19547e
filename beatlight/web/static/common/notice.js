// Tells the user how an action went. Good news goes away by itself, and a problem stays until dismissed.

import { byId } from "./dom.js";

const NOTICE_MS = 4000;

let timer;

export function dismissNotice() {
  byId("notice").hidden = true;
}

export function notify(text, { isProblem = false, offersDownload = false } = {}) {
  const notice = byId("notice");
  clearTimeout(timer);
  notice.hidden = false;
  notice.classList.toggle("problem", isProblem);
  notice.firstElementChild.textContent = text;
  byId("download").hidden = !offersDownload;
  if (!isProblem) timer = setTimeout(dismissNotice, NOTICE_MS);
}

export function complain(error) {
  notify(error.message, { isProblem: true });
}

byId("dismiss").onclick = dismissNotice;
