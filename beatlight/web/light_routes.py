"""The routes that search for lights, pair with them, and add, change, blink and remove them."""

import asyncio
import os
from pathlib import Path
from typing import Any

import msgspec
from aiohttp import web

from beatlight.control.controls import Controls
from beatlight.control.lights import live_keys, new_entry
from beatlight.outputs.base import OutputSettings
from beatlight.web.bodies import read_body

NEW_LIGHT = '{"type": "wled", "name": "shelf", "host": "192.168.1.50"}'


class _LightChange(msgspec.Struct, forbid_unknown_fields=True):
    """The body that names a light, with any keys to give it."""

    name: str
    keys: dict[str, Any] = {}


class _Switch(msgspec.Struct, forbid_unknown_fields=True):
    """The body that starts or ends something."""

    on: bool


def _find_lights() -> list[dict[str, Any]]:
    """Searches the network. Returns each light as a body for `add`, with no secret or empty key."""
    from beatlight.outputs.finding import find_lights  # which imports every maker's code

    return [
        {key: value for key, value in live_keys(light).items() if value is not None}
        for light in find_lights()
    ]


def _pair_once(light: OutputSettings, settings_path: Path) -> bool:
    """Asks a device for a key, which is kept beside the settings. Tells whether it is paired."""
    from beatlight.outputs.finding import pair

    return pair(light, os.path.realpath(settings_path))


class LightRoutes:
    """Passes requests on to the controls. A change is answered with the new settings."""

    def __init__(self, controls: Controls) -> None:
        self._controls = controls
        self._searching, self._pairing = asyncio.Lock(), asyncio.Lock()

    def routes(self) -> list[web.RouteDef]:
        return [
            web.post("/api/lights/add", self._add),
            web.post("/api/lights/{action:change|remove|find}", self._act_on_light),
            web.post("/api/lights/line-up", self._line_up),
            web.post("/api/lights/search", self._search),
            web.post("/api/lights/pair", self._pair),
        ]

    def _settings(self) -> web.Response:
        """Returns the answer to a change, which is the settings as they now stand."""
        return web.json_response(self._controls.describe())

    async def _add(self, request: web.Request) -> web.Response:
        self._controls.add_light(await read_body(request, dict[str, Any], NEW_LIGHT))
        return self._settings()

    async def _act_on_light(self, request: web.Request) -> web.Response:
        """Changes, removes or blinks the light that the body names, as the path says."""
        example = '{"name": "shelf", "keys": {"brightness": 0.5}}'
        asked = await read_body(request, _LightChange, example)
        match request.match_info["action"]:
            case "change":
                self._controls.change_light(asked.name, asked.keys)
            case "remove":
                self._controls.remove_light(asked.name)
            case "find":
                self._controls.find_light(asked.name)
        return self._settings()

    async def _line_up(self, request: web.Request) -> web.Response:
        """Starts or ends the flashes on the beat by which a person finds a light's delay."""
        switch = await read_body(request, _Switch, '{"on": true}')
        self._controls.line_up(switch.on)
        return self._settings()

    async def _search(self, _: web.Request) -> web.Response:
        async with self._searching:
            return web.json_response({"lights": await asyncio.to_thread(_find_lights)})

    async def _pair(self, request: web.Request) -> web.Response:
        """Tries once to pair with a device. The page asks again until its button is pressed."""
        light = new_entry(await read_body(request, dict[str, Any], NEW_LIGHT))
        async with self._pairing:
            is_paired = await asyncio.to_thread(_pair_once, light, self._controls.path)
        return web.json_response({"paired": is_paired})
