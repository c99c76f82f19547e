// Asks for the token when the address has none, or one that has been replaced.

import { call } from "../connection/api.js";
import { useToken } from "../connection/token.js";
import { byId } from "./dom.js";
import { complain, dismissNotice } from "./notice.js";

export function showSignIn(isShown) {
  byId("sign-in").hidden = !isShown;
}

export function setUpSignIn() {
  byId("sign-in").onsubmit = (event) => {
    event.preventDefault();
    useToken(byId("token").value);
    dismissNotice();
    call("GET", "settings").catch((error) => {
      complain(error.status === 401 ? new Error("That is not the token.") : error);
    });
  };
}
