"""Presents the show as a device of Home Assistant's: what it reports, and what it obeys."""

import json
import logging
import math
from typing import Annotated, Any, Literal

import msgspec

from beatlight.config.mqtt import MqttSettings
from beatlight.control.controls import Controls
from beatlight.errors import BeatlightError
from beatlight.mqtt.discovery import Topics, announcement, components, entity_of_light

UNKNOWN = "None"
FULL_BRIGHTNESS = 255
# Home Assistant writes every change to its database, and a steady tempo wavers by tenths.
TEMPO_STEP_BPM, TEMPO_EVERY_S = 0.5, 1.0
ANY_LIGHT = "lights/+"
EXAMPLES = {
    "light": '{"state": "ON", "brightness": 128, "effect": "wave"}, or a part of that',
    "preset": "a preset's name",
    "next_look": "PRESS",
    ANY_LIGHT: '{"state": "ON", "brightness": 128}, or a part of that, for a light of the room',
}

log = logging.getLogger(__name__)


class _LightCommand(msgspec.Struct):
    """What Home Assistant sends to switch or dim a light."""

    state: Literal["ON", "OFF"] | None = None
    brightness: Annotated[int, msgspec.Meta(ge=0, le=FULL_BRIGHTNESS)] | None = None
    effect: str | None = None

    @property
    def is_on(self) -> bool | None:
        """Whether the light is to be on, or None to leave it as it is."""
        if self.brightness == 0:
            return False
        return self.state == "ON" if self.state else None

    @property
    def level(self) -> float | None:
        """The brightness from 0 to 1. A light that is switched off keeps the one that it had."""
        return round(self.brightness / FULL_BRIGHTNESS, 3) if self.brightness else None


def _light_state(is_on: bool, level: float, **more: str) -> str:
    """Returns a light's state as the JSON that Home Assistant reads."""
    brightness = max(round(level * FULL_BRIGHTNESS), 1)
    state = {"state": "ON" if is_on else "OFF", "color_mode": "brightness"}
    return json.dumps(state | {"brightness": brightness} | more)


def _own_lights(known: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """Returns the lights that have an entity, by its name. A lone strip is the device's own."""
    lights = known["lights"]
    if len(lights) == 1 and lights[0]["on_the_strip"]:
        return {}
    return {entity_of_light(light["name"]): light for light in lights}


class Device:
    """Reports the show's state as topics, and obeys commands. It outlasts each connection."""

    def __init__(self, settings: MqttSettings, controls: Controls) -> None:
        self.topics = Topics(settings)
        self.commands = {self.topics.command(entity): entity for entity in EXAMPLES}
        self._name, self._controls = settings.name, controls
        self._gone: dict[str, dict[str, Any]] = {}  # what removes each entity that there has been
        self._cleared: dict[str, str] = {}  # and the state of each light
        self._bpm: float | None = None
        self._bpm_due_s = -math.inf

    def reports(self, now_s: float) -> dict[str, str]:
        """Returns what each topic should hold, in the order in which to send them."""
        known, showing = self._controls.describe(), self._controls.showing()
        settings, presets = known["settings"], known["presets"]
        shown = showing.state if showing and showing.state.locked else None
        self._note_tempo(shown.bpm if shown else None, now_s)
        lights = _own_lights(known)
        self._cleared |= dict.fromkeys(lights, "")
        states = {
            **self._cleared,
            **{key: _light_state(it["enabled"], it["brightness"]) for key, it in lights.items()},
            "light": _light_state(
                not settings["blackout"],
                settings["strip"]["brightness"],
                effect=settings["effect"]["name"],
            ),
            "preset": known["preset"] or UNKNOWN,
            "tempo": f"{self._bpm:.1f}" if self._bpm else UNKNOWN,
            "music": "ON" if showing and showing.hears_music else "OFF",
            "section": shown.section if shown else UNKNOWN,
            "availability": "online",
        }
        present = components(self.topics, presets, [light["name"] for light in lights.values()])
        # A platform alone removes an entity; leaving it out does not.
        self._gone |= {key: {"platform": keys["platform"]} for key, keys in present.items()}
        device = announcement(self._name, self.topics, self._gone | present)
        reports = {self.topics.state(entity): state for entity, state in states.items()}
        return {self.topics.discovery: json.dumps(device)} | reports

    def obey(self, topic: str, payload: bytes) -> None:
        """Carries out all of a command, or none of it."""
        entity = self.commands.get(topic, ANY_LIGHT)
        try:
            if entity == ANY_LIGHT:
                self._set_own_light(topic, msgspec.json.decode(payload, type=_LightCommand))
            elif entity == "light":
                self._set_light(msgspec.json.decode(payload, type=_LightCommand))
            elif entity == "preset":
                self._controls.show_preset(payload.decode())
            elif payload == b"PRESS":
                self._controls.next_look()
            else:
                raise ValueError(payload)
        except (ValueError, RecursionError, BeatlightError):
            # Always the same line, so that a flood of nonsense is left out of the log.
            line = "mqtt: a message on %s was ignored; send %s"
            log.warning(line, self.topics.command(entity), EXAMPLES[entity])

    def _set_light(self, command: _LightCommand) -> None:
        """Obeys a command for the whole show: its effect, its brightness and the blackout."""
        if command.effect is not None:
            self._controls.choose_effect(command.effect)
        patch: dict[str, object] = {}
        if command.level:
            patch["strip"] = {"brightness": command.level}
        if command.is_on is not None:
            patch["blackout"] = not command.is_on
        if patch:
            self._controls.change(patch)

    def _set_own_light(self, topic: str, command: _LightCommand) -> None:
        """Obeys a command for one light of the room."""
        lights = _own_lights(self._controls.describe())
        names = {self.topics.command(entity): light["name"] for entity, light in lights.items()}
        if topic not in names or command.effect is not None:
            raise ValueError(topic)
        asked = {"enabled": command.is_on, "brightness": command.level}
        keys = {key: value for key, value in asked.items() if value is not None}
        if keys:
            self._controls.change_light(names[topic], keys)

    def _note_tempo(self, bpm: float | None, now_s: float) -> None:
        """Updates the tempo to report, if it has moved enough and was not just reported."""
        if now_s >= self._bpm_due_s and abs((bpm or 0) - (self._bpm or 0)) >= TEMPO_STEP_BPM:
            self._bpm, self._bpm_due_s = bpm, now_s + TEMPO_EVERY_S
