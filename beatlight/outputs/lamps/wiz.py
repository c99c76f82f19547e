"""`wiz`: a WiZ bulb, by JSON over UDP."""

import json
from contextlib import suppress
from functools import partial
from typing import Any

import msgspec

from beatlight.errors import BeatlightError
from beatlight.outputs.lamps.base import WARM_WHITE_K, Lamp, PuttingBack
from beatlight.outputs.lamps.colours import Amounts, as_picked, scaled
from beatlight.outputs.lamps.settings import WizSettings
from beatlight.wires import asking
from beatlight.wires.http import NonsenseError

LEAST_DIMMING = 10
# This "scene" is the app's schedule, which cannot be chosen from outside.
RHYTHM_SCENE = 1000
# Plugs and fans speak the same protocol, and must not be switched in time with music.
NO_LAMPS = ("SOCKET", "FAN")


class _Reply(msgspec.Struct):
    """A bulb's answer to one request."""

    method: str = ""
    result: dict[str, Any] | None = None


def _message(method: str, **params: object) -> bytes:
    return json.dumps({"method": method, "params": params}, separators=(",", ":")).encode()


def _own_light(pilot: dict[str, Any]) -> dict[str, Any]:
    """Picks the keys that bring a light back. A bulb takes a scene, a white or a colour."""
    keys: tuple[str, ...] = ()
    if pilot.get("sceneId") not in (None, 0, RHYTHM_SCENE):
        keys = ("sceneId", "speed")
    elif pilot.get("temp"):
        keys = ("temp",)
    elif any(pilot.get(key) for key in "rgbcw"):
        keys = tuple("rgbcw")
    return {key: pilot[key] for key in (*keys, "dimming") if key in pilot}


class Wiz(Lamp[WizSettings]):
    """Sends a bulb one colour. No message can set a fade, but the bulb eases every change."""

    delay_s = 0.08  # unmeasured

    @classmethod
    def find(cls) -> list[WizSettings]:
        question = _message(
            "registration", phoneMac="A" * 12, phoneIp=asking.own_address(), register=False
        )
        found = []
        for host in asking.canvass(question, WizSettings(host="").port):
            with suppress(OSError, BeatlightError, NonsenseError, msgspec.DecodeError):
                mac = _lamp_details(WizSettings(host=host)).get("mac", "")
                found.append(WizSettings(host=host, name=f"WiZ {str(mac)[-6:]}"))
        return found

    def connect(self) -> None:
        module = str(_lamp_details(self.settings).get("moduleName", "RGB"))
        self.may_be_white = "TW" in module or "DW" in module  # tunable or dimmable white

    def remember(self) -> PuttingBack:
        pilot = _ask(self.settings, "getPilot")
        light = _own_light(pilot)
        if not self.may_be_white and set(light) <= {"dimming"}:
            light["temp"] = WARM_WHITE_K
        return partial(self._put_back_as, light, bool(pilot.get("state", True)))

    def show(self, amounts: Amounts, fade_s: float) -> None:
        if not amounts.any():  # it ignores black
            return self.sender.send(_message("setPilot", state=False))
        dimming = max(round(100 * as_picked(amounts).max()), LEAST_DIMMING)
        mix = scaled(amounts[0] / amounts.max(), 255).tolist()
        colour = {} if self.may_be_white else dict(zip("rgb", mix, strict=True))
        self.sender.send(_message("setPilot", state=True, **colour, dimming=dimming))

    def is_listening(self) -> bool:
        _ask(self.settings, "getPilot")
        return True

    def _put_back_as(self, light: dict[str, Any], is_on: bool) -> None:
        """Sets its own light, and then switches it off if it was off."""
        if not _ask(self.settings, "setPilot", state=True, **light):  # it may refuse a scene
            white = {} if self.may_be_white else {"temp": WARM_WHITE_K}
            _ask(self.settings, "setPilot", state=True, **white)
        if not is_on:
            _ask(self.settings, "setPilot", state=False)


def _ask(settings: WizSettings, method: str, **params: object) -> dict[str, Any]:
    """Returns the bulb's result, which is empty if it refuses."""

    def read(packet: bytes) -> dict[str, Any] | None:
        reply = msgspec.json.decode(packet.decode(errors="replace"), type=_Reply)
        return reply.result or {} if reply.method == method else None

    return asking.ask(settings.host, settings.port, _message(method, **params), read)


def _lamp_details(settings: WizSettings) -> dict[str, Any]:
    """Asks what the device is. Raises `BeatlightError` if it is a plug or a fan."""
    details = _ask(settings, "getSystemConfig")
    if any(kind in str(details.get("moduleName")) for kind in NO_LAMPS):
        raise BeatlightError(f"{settings.label} is a plug or a fan; use a lamp's address")
    return details
