"""The show as a device of Home Assistant's: what it reports, and what it obeys."""

import json
import logging
import math
from typing import Annotated, Literal

import msgspec

from beatlight.config.mqtt import MqttSettings
from beatlight.control.controls import Controls
from beatlight.errors import BeatlightError
from beatlight.mqtt.discovery import Topics, announcement

UNKNOWN = "None"
FULL_BRIGHTNESS = 255
# Home Assistant writes every change to its database, and a steady tempo wavers by tenths.
TEMPO_STEP_BPM, TEMPO_EVERY_S = 0.5, 1.0
EXAMPLES = {
    "light": '{"state": "ON", "brightness": 128, "effect": "wave"}, or a part of that',
    "preset": "a preset's name",
    "next_look": "PRESS",
}

log = logging.getLogger(__name__)


class _LightCommand(msgspec.Struct):
    state: Literal["ON", "OFF"] | None = None
    brightness: Annotated[int, msgspec.Meta(ge=0, le=FULL_BRIGHTNESS)] | None = None
    effect: str | None = None


class Device:
    def __init__(self, settings: MqttSettings, controls: Controls) -> None:
        self.topics = Topics(settings)
        self.commands = {self.topics.command(entity): entity for entity in EXAMPLES}
        self._name, self._controls = settings.name, controls
        self._had_presets = False
        self._bpm: float | None = None
        self._bpm_due_s = -math.inf

    def reports(self, now_s: float) -> dict[str, str]:
        """What each topic should hold, in the order in which to send them."""
        known, showing = self._controls.describe(), self._controls.showing()
        settings, presets = known["settings"], known["presets"]
        shown = showing.state if showing and showing.state.locked else None
        self._had_presets |= bool(presets)
        self._note_tempo(shown.bpm if shown else None, now_s)
        light = {
            "state": "OFF" if settings["blackout"] else "ON",
            "color_mode": "brightness",
            "brightness": max(round(settings["strip"]["brightness"] * FULL_BRIGHTNESS), 1),
            "effect": settings["effect"]["name"],
        }
        states = {
            "light": json.dumps(light),
            "preset": known["preset"] or UNKNOWN,
            "tempo": f"{self._bpm:.1f}" if self._bpm else UNKNOWN,
            "music": "ON" if showing and showing.hears_music else "OFF",
            "section": shown.section if shown else UNKNOWN,
            "availability": "online",
        }
        device = announcement(self._name, self.topics, presets, self._had_presets)
        reports = {self.topics.state(entity): state for entity, state in states.items()}
        return {self.topics.discovery: json.dumps(device)} | reports

    def obey(self, topic: str, payload: bytes) -> None:
        """All of a command, or none of it."""
        entity = self.commands[topic]
        try:
            if entity == "light":
                self._set_light(msgspec.json.decode(payload, type=_LightCommand))
            elif entity == "preset":
                self._controls.show_preset(payload.decode())
            elif payload == b"PRESS":
                self._controls.next_look()
            else:
                raise ValueError(payload)
        except (ValueError, RecursionError, BeatlightError):
            # Always the same line, so that a flood of nonsense is left out of the log.
            log.warning("mqtt: a message on %s was ignored; send %s", topic, EXAMPLES[entity])

    def _set_light(self, command: _LightCommand) -> None:
        if command.effect is not None:
            self._controls.choose_effect(command.effect)
        patch: dict[str, object] = {}
        if command.brightness:
            patch["strip"] = {"brightness": round(command.brightness / FULL_BRIGHTNESS, 3)}
        if command.state or command.brightness == 0:
            patch["blackout"] = command.state == "OFF" or command.brightness == 0
        if patch:
            self._controls.change(patch)

    def _note_tempo(self, bpm: float | None, now_s: float) -> None:
        if now_s >= self._bpm_due_s and abs((bpm or 0) - (self._bpm or 0)) >= TEMPO_STEP_BPM:
            self._bpm, self._bpm_due_s = bpm, now_s + TEMPO_EVERY_S
