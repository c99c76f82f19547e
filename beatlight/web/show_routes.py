"""The routes that read and change the show as a whole: its state, settings, beat and presets."""

import asyncio
from typing import cast, get_args

import msgspec
from aiohttp import web

from beatlight import timebase
from beatlight.audio.microphone import microphone_names
from beatlight.control.controls import Controls
from beatlight.show.manual.override import Action
from beatlight.web import reports
from beatlight.web.bodies import Named, error_response, read_body
from beatlight.web.schema import schema


class _Press(msgspec.Struct, forbid_unknown_fields=True):
    """The body of a correction of the beat."""

    at: float | None = None  # on the state's `clock`


class ShowRoutes:
    """Passes requests on to the controls. What may wait for a disk runs on another thread."""

    def __init__(self, controls: Controls) -> None:
        self._controls = controls
        self._listing = asyncio.Lock()

    def routes(self) -> list[web.RouteDef]:
        return [
            web.get("/api/schema", self._schema),
            web.get("/api/state", self._state),
            web.get("/api/settings", self._settings),
            web.patch("/api/settings", self._change),
            web.post("/api/save", self._save),
            web.post(f"/api/beat/{{action:{'|'.join(get_args(Action))}}}", self._correct_beat),
            web.post("/api/next-look", self._next_look),
            web.post("/api/presets/{action:show|store|delete}", self._preset),
            web.get("/api/config.yaml", self._download),
            web.get("/api/microphones", self._microphones),
        ]

    async def _schema(self, _: web.Request) -> web.Response:
        return web.json_response(schema())

    async def _state(self, _: web.Request) -> web.Response:
        showing = self._controls.showing()
        if not showing:
            return error_response(503, "the show is still starting; try again in a moment")
        return web.json_response(reports.state(showing))

    async def _settings(self, _: web.Request) -> web.Response:
        return web.json_response(self._controls.describe())

    async def _change(self, request: web.Request) -> web.Response:
        """Applies the body to the live settings, and answers with those."""
        self._controls.change(await read_body(request, object, '{"effect": "pulse"}'))
        return await self._settings(request)

    async def _correct_beat(self, request: web.Request) -> web.Response:
        """Passes on a tap or another correction, timed by the body or else by its arrival."""
        arrived_s, press = timebase.now(), _Press()
        if request.body_exists:
            press = await read_body(request, _Press, '{"at": 12.5}')
        action = cast(Action, request.match_info["action"])
        self._controls.correct_beat(action, arrived_s if press.at is None else press.at)
        return web.json_response({})

    async def _next_look(self, request: web.Request) -> web.Response:
        self._controls.next_look()
        return await self._settings(request)

    async def _preset(self, request: web.Request) -> web.Response:
        """Shows, stores or deletes the preset that the body names, as the path says."""
        named = await read_body(request, Named, '{"name": "Dinner"}')
        action = {
            "show": self._controls.show_preset,
            "store": self._controls.store_preset,
            "delete": self._controls.delete_preset,
        }[request.match_info["action"]]
        await asyncio.to_thread(action, named.name)
        return await self._settings(request)

    async def _save(self, request: web.Request) -> web.Response:
        await asyncio.to_thread(self._controls.save)
        return await self._settings(request)

    async def _microphones(self, _: web.Request) -> web.Response:
        async with self._listing:  # each listing is a process
            return web.json_response({"names": await asyncio.to_thread(microphone_names)})

    async def _download(self, _: web.Request) -> web.Response:
        """Answers with the settings file as Save would write it, with its secrets hidden."""
        headers = {"Content-Disposition": 'attachment; filename="config.yaml"'}
        body = await asyncio.to_thread(self._controls.file_to_download)
        return web.Response(body=body, content_type="application/yaml", headers=headers)
