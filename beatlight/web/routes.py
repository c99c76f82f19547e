"""The static files and the JSON API."""

import asyncio
import json
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast, get_args

import msgspec
from aiohttp import web
from aiohttp.typedefs import Handler

from beatlight import timebase
from beatlight.audio.microphone import microphone_names
from beatlight.control.controls import Controls
from beatlight.errors import BeatlightError, UsageError
from beatlight.outputs.network.discovery import find_controllers
from beatlight.show.manual.override import Action
from beatlight.web import reports
from beatlight.web.access import Access
from beatlight.web.picture import picture

STATIC = Path(__file__).with_name("static")
# Named here, because some systems register the wrong type for scripts.
CONTENT_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
HEADERS = {
    "Content-Security-Policy": "default-src 'self'; connect-src 'self' ws: wss:; "
    "frame-ancestors 'none'; base-uri 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}
MOST_BODY_BYTES, MOST_VIEWERS = 16_384, 8
PICTURE_GAP_S = 0.012  # just under a frame of a 60 Hz screen
# How long a client may take over a body or a picture, and how often it must answer a ping.
PATIENCE_S, HEARTBEAT_S = 5.0, 10.0

BodyT = TypeVar("BodyT")


def _error(status: int, message: str) -> web.Response:
    return web.json_response({"error": message}, status=status)


class _Press(msgspec.Struct, forbid_unknown_fields=True):
    at: float | None = None  # on the state's `clock`


class _Named(msgspec.Struct, forbid_unknown_fields=True):
    name: str


class _LightChange(_Named, forbid_unknown_fields=True):
    keys: dict[str, Any] = {}


class _Switch(msgspec.Struct, forbid_unknown_fields=True):
    on: bool


async def _body(request: web.Request, kind: type[BodyT], example: str) -> BodyT:
    try:
        data = json.loads(await asyncio.wait_for(request.read(), PATIENCE_S))
    except (TimeoutError, ConnectionError):
        raise web.HTTPRequestTimeout(text="the body did not arrive, so send it again") from None
    except (ValueError, RecursionError, web.RequestPayloadError):
        raise UsageError(f"the body is not JSON; send an object such as {example}") from None
    try:
        return msgspec.convert(data, kind)
    except ValueError:
        raise UsageError(f"the body must be an object such as {example}") from None


class Routes:
    def __init__(self, controls: Controls, access: Access) -> None:
        self._controls, self._access = controls, access
        self._files = {
            file.name: file.read_bytes()
            for file in STATIC.iterdir()
            if file.suffix in CONTENT_TYPES
        }
        self._listing, self._searching = asyncio.Lock(), asyncio.Lock()
        self.viewers: set[web.RequestHandler] = set()

    def application(self) -> web.Application:
        app = web.Application(middlewares=[self._guard], client_max_size=MOST_BODY_BYTES)
        app.add_routes(
            [
                web.get("/", self._file),
                web.get("/static/{name}", self._file),
                web.get("/api/schema", self._schema),
                web.get("/api/state", self._state),
                web.get("/api/settings", self._settings),
                web.patch("/api/settings", self._change),
                web.post("/api/save", self._save),
                web.post(f"/api/beat/{{action:{'|'.join(get_args(Action))}}}", self._correct_beat),
                web.post("/api/next-look", self._next_look),
                web.post("/api/presets/{action:show|store|delete}", self._preset),
                web.post("/api/lights/add", self._add_light),
                web.post("/api/lights/{action:change|remove|find}", self._light),
                web.post("/api/lights/line-up", self._line_up),
                web.post("/api/lights/search", self._search),
                web.get("/api/config.yaml", self._download),
                web.get("/api/microphones", self._microphones),
                web.get("/api/live", self._live),
            ]
        )
        return app

    @web.middleware
    async def _guard(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        try:
            if not (refusal := self._access.refusal(request)):
                self._controls.attend()
            response = _error(*refusal) if refusal else await handler(request)
        except web.HTTPException as error:
            response = _error(error.status, f"{error.text}; docs/web.md lists what is allowed")
        except BeatlightError as error:
            response = _error(400 if isinstance(error, UsageError) else 409, str(error))
        if not response.prepared:
            response.headers.update(HEADERS)
        return response

    async def _file(self, request: web.Request) -> web.Response:
        name = request.match_info.get("name", "index.html")
        if name not in self._files:
            raise web.HTTPNotFound
        kind = CONTENT_TYPES[Path(name).suffix]
        return web.Response(body=self._files[name], content_type=kind, charset="utf-8")

    async def _schema(self, _: web.Request) -> web.Response:
        return web.json_response(reports.schema())

    async def _state(self, _: web.Request) -> web.Response:
        if showing := self._controls.showing():
            return web.json_response(reports.state(showing))
        return _error(503, "the show is still starting; try again in a moment")

    async def _settings(self, _: web.Request) -> web.Response:
        return web.json_response(self._controls.describe())

    async def _change(self, request: web.Request) -> web.Response:
        self._controls.change(await _body(request, object, '{"effect": "pulse"}'))
        return await self._settings(request)

    async def _correct_beat(self, request: web.Request) -> web.Response:
        arrived_s = timebase.now()
        press = await _body(request, _Press, '{"at": 12.5}') if request.body_exists else _Press()
        action = cast(Action, request.match_info["action"])
        self._controls.correct_beat(action, arrived_s if press.at is None else press.at)
        return web.json_response({})

    async def _next_look(self, request: web.Request) -> web.Response:
        self._controls.next_look()
        return await self._settings(request)

    async def _preset(self, request: web.Request) -> web.Response:
        named = await _body(request, _Named, '{"name": "Dinner"}')
        action = {
            "show": self._controls.show_preset,
            "store": self._controls.store_preset,
            "delete": self._controls.delete_preset,
        }[request.match_info["action"]]
        await asyncio.to_thread(action, named.name)
        return await self._settings(request)

    async def _add_light(self, request: web.Request) -> web.Response:
        example = '{"type": "wled", "name": "shelf", "host": "192.168.1.50"}'
        self._controls.add_light(await _body(request, dict[str, Any], example))
        return await self._settings(request)

    async def _light(self, request: web.Request) -> web.Response:
        asked = await _body(request, _LightChange, '{"name": "shelf", "keys": {"brightness": 0.5}}')
        match request.match_info["action"]:
            case "change":
                self._controls.change_light(asked.name, asked.keys)
            case "remove":
                self._controls.remove_light(asked.name)
            case "find":
                self._controls.find_light(asked.name)
        return await self._settings(request)

    async def _line_up(self, request: web.Request) -> web.Response:
        self._controls.line_up((await _body(request, _Switch, '{"on": true}')).on)
        return await self._settings(request)

    async def _search(self, _: web.Request) -> web.Response:
        async with self._searching:
            try:
                found = await asyncio.to_thread(find_controllers)
            except OSError as error:
                raise BeatlightError(
                    f"the network cannot be searched ({error}); type the address"
                ) from None
        lights = [
            {"type": "wled", "name": it.name[:40], "host": it.address, "http_port": it.http_port}
            for it in found
        ]
        return web.json_response({"lights": lights})

    async def _save(self, request: web.Request) -> web.Response:
        await asyncio.to_thread(self._controls.save)  # an SD card can take its time
        return await self._settings(request)

    async def _microphones(self, _: web.Request) -> web.Response:
        async with self._listing:  # each listing is a process
            return web.json_response({"names": await asyncio.to_thread(microphone_names)})

    async def _download(self, _: web.Request) -> web.Response:
        headers = {"Content-Disposition": 'attachment; filename="config.yaml"'}
        body = await asyncio.to_thread(self._controls.file_to_download)
        return web.Response(body=body, content_type="application/yaml", headers=headers)

    async def _live(self, request: web.Request) -> web.StreamResponse:
        """A picture for each message, so a slow viewer gets fewer and never a backlog."""
        if len(self.viewers) >= MOST_VIEWERS:
            return _error(503, f"{MOST_VIEWERS} pages are open already; close one")
        socket = web.WebSocketResponse(heartbeat=HEARTBEAT_S, max_msg_size=64, compress=False)
        self.viewers.add(request.protocol)
        try:
            with suppress(TimeoutError, ConnectionError):
                await socket.prepare(request)
                async for _ in socket:
                    async with asyncio.timeout(PATIENCE_S):
                        await socket.send_str(self._picture())
                    await asyncio.sleep(PICTURE_GAP_S)
        finally:
            self.viewers.discard(request.protocol)
            if socket.prepared and request.transport:
                request.transport.abort()  # a close would wait for a stuck viewer to read
        return socket

    def _picture(self) -> str:
        self._controls.attend()
        message: dict[str, object] = {"revision": self._controls.revision}
        if showing := self._controls.showing():
            message |= reports.state(showing) | picture(showing)
        return msgspec.json.encode(message).decode()
