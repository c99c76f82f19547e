"""The WebSocket over which a page fetches live pictures of the show."""

import asyncio
from contextlib import suppress

import msgspec
from aiohttp import web

from beatlight.control.controls import Controls
from beatlight.web import picture, reports
from beatlight.web.bodies import error_response

MOST_VIEWERS = 8
PICTURE_GAP_S = 0.012  # just under a frame of a 60 Hz screen
# How long a viewer may take over a picture, and how often it must answer a ping.
SENDING_TIMEOUT_S, HEARTBEAT_S = 5.0, 10.0
# The message that asks for a picture without the resonators.
ONLY_LIGHTS = "lights"


class LiveView:
    """Answers each message with one picture, so a slow viewer gets fewer and never a backlog."""

    def __init__(self, controls: Controls) -> None:
        self._controls = controls
        self.viewers: set[web.RequestHandler] = set()
        self.has_been_viewed = False

    def routes(self) -> list[web.RouteDef]:
        return [web.get("/api/live", self._serve)]

    async def _serve(self, request: web.Request) -> web.StreamResponse:
        """Serves one viewer until it leaves, or stops reading."""
        if len(self.viewers) >= MOST_VIEWERS:
            return error_response(503, f"{MOST_VIEWERS} pages are open already; close one")
        socket = web.WebSocketResponse(heartbeat=HEARTBEAT_S, max_msg_size=64, compress=False)
        self.viewers.add(request.protocol)
        self.has_been_viewed = True
        try:
            with suppress(TimeoutError, ConnectionError):
                await socket.prepare(request)
                async for message in socket:
                    async with asyncio.timeout(SENDING_TIMEOUT_S):
                        await socket.send_str(self._picture(message.data != ONLY_LIGHTS))
                    await asyncio.sleep(PICTURE_GAP_S)
        finally:
            self.viewers.discard(request.protocol)
            if socket.prepared and request.transport:
                request.transport.abort()  # a close would wait for a stuck viewer to read
        return socket

    def _picture(self, has_resonators: bool) -> str:
        """Returns the settings' revision and, once the show has started, its state and its LEDs."""
        self._controls.attend()
        message: dict[str, object] = {"revision": self._controls.revision}
        showing = self._controls.showing()
        if showing:
            message |= reports.state(showing) | picture.lights(showing)
        if showing and has_resonators:
            message["resonators"] = picture.resonators(showing.state.bank)
        return msgspec.json.encode(message).decode()
