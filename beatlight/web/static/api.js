// Talks to beatlight, and finds it again when it has been away.

const RETRY_MS = 1000;
const PATIENCE_MS = 5000;
const TOKEN_KEY = "beatlight-token";

let token = "";

export function useToken(given) {
  token = given;
  try {
    if (given) localStorage.setItem(TOKEN_KEY, given);
    else token = localStorage.getItem(TOKEN_KEY) ?? "";
  } catch {
    // With storage turned off, the token lasts as long as the page.
  }
}

export async function request(method, route, body) {
  const response = await fetch(`/api/${route}`, {
    method,
    body: body && JSON.stringify(body),
    headers: { Authorization: `Bearer ${encodeURIComponent(token)}`, "Content-Type": "application/json" },
    signal: AbortSignal.timeout(PATIENCE_MS),
  }).catch(() => {
    throw new Error("beatlight does not answer; check that it is running");
  });
  if (response.ok) return response;
  throw Object.assign(new Error((await response.json()).error), { status: response.status });
}

export const call = async (method, route, body) => (await request(method, route, body)).json();

// Asks for the next picture only when the browser is ready to draw it. Ends when the line does.
function watch(onPicture) {
  const address = `${location.origin.replace("http", "ws")}/api/live?token=${encodeURIComponent(token)}`;
  const socket = new WebSocket(address);
  return new Promise((resolve) => {
    const end = () => {
      socket.onmessage = socket.onclose = null;
      socket.close();
      resolve();
    };
    // A phone that has left the network hears of no close, only silence.
    let deadline = setTimeout(end, PATIENCE_MS);
    const ask = () => {
      clearTimeout(deadline);
      deadline = setTimeout(end, PATIENCE_MS);
      socket.send("next");
    };
    socket.onopen = ask;
    socket.onclose = end;
    socket.onmessage = ({ data, timeStamp }) => {
      clearTimeout(deadline);
      requestAnimationFrame(() => {
        if (socket.readyState !== WebSocket.OPEN) return;
        ask();
        onPicture(JSON.parse(data), timeStamp);
      });
    };
  });
}

export async function stayConnected({ onConnect, onPicture, onLost }) {
  for (;;) {
    try {
      await onConnect();
      await watch(onPicture);
      onLost();
    } catch (error) {
      onLost(error);
    }
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}
