// Sends requests to beatlight's API.

import { token } from "./token.js";

export const TIMEOUT_MS = 5000;
// For what waits on a disk or on other devices.
export const LONG_TIMEOUT_MS = 30000;

const NO_ANSWER = "beatlight does not answer; check that it runs, and that this device is on its network";

// Returns the response. A refusal is thrown as an error with its `status`.
export async function request(method, route, body, timeoutMs = TIMEOUT_MS) {
  const response = await fetch(`api/${route}`, {
    method,
    body: body && JSON.stringify(body),
    // Authorization is left to a proxy that asks for a password of its own.
    headers: { "X-Beatlight-Token": token, "Content-Type": "application/json" },
    signal: AbortSignal.timeout(timeoutMs),
  }).catch(() => {
    throw new Error(NO_ANSWER);
  });
  if (response.ok) return response;
  const { error } = await response.json().catch(() => ({})); // a proxy's own errors are not JSON
  throw Object.assign(new Error(error ?? NO_ANSWER), { status: response.status });
}

// Returns the answer's JSON.
export async function call(method, route, body, timeoutMs) {
  const response = await request(method, route, body, timeoutMs);
  return response.json();
}
