// Keeps the token that lets this browser use beatlight.
//
// It stays in the address, after the #, so that a bookmark or an icon on the home screen carries it:
// an iPhone gives such an icon storage of its own. The manifest has no `start_url` for that reason.

// Several shows may be behind one proxy, each under its own path.
const STORAGE_KEY = location.pathname === "/" ? "beatlight-token" : `beatlight-token ${location.pathname}`;

export let token = "";

function stored() {
  try {
    return localStorage.getItem(STORAGE_KEY) ?? "";
  } catch {
    return "";
  }
}

// Takes a token, or a whole link with one in it.
export function useToken(text) {
  token = encodeURIComponent(text.split("#token=").at(-1).trim());
  if (!token) return;
  history.replaceState(null, "", `#token=${token}`);
  try {
    localStorage.setItem(STORAGE_KEY, token);
  } catch {
    // With storage turned off, the address alone holds it.
  }
}

function useTokenOfAddress() {
  useToken(location.hash.startsWith("#token=") ? location.hash : stored());
}

addEventListener("hashchange", useTokenOfAddress);
useTokenOfAddress();
