"""The topics, and the message that tells Home Assistant what is behind them."""

import re
import zlib
from importlib import metadata
from typing import Any, get_args

from beatlight.config.mqtt import MqttSettings
from beatlight.control.looks import EFFECT_NAMES
from beatlight.settings import comparable
from beatlight.tracking.state import Section

VERSION = {"sw_version": metadata.version("beatlight")}


class Topics:
    def __init__(self, settings: MqttSettings) -> None:
        name = comparable(settings.name)
        self.node = re.sub("[^a-z0-9]+", "_", name).strip("_")
        if not (self.node and name.isascii()):  # two such names must not come out the same
            self.node += f"_{zlib.crc32(name.encode()):08x}"
        self.device_id = "beatlight" if self.node == "beatlight" else f"beatlight_{self.node}"
        self.discovery = f"{settings.discovery_prefix}/device/{self.device_id}/config"
        self.home_assistant = f"{settings.discovery_prefix}/status"
        self.availability = self.state("availability")

    def state(self, entity: str) -> str:
        return f"beatlight/{self.node}/{entity}"

    def command(self, entity: str) -> str:
        return f"{self.state(entity)}/set"


def _entities(topics: Topics, presets: list[str]) -> dict[str, dict[str, Any]]:
    return {
        "light": {
            "platform": "light",
            "name": None,  # it takes the device's
            "schema": "json",
            "command_topic": topics.command("light"),
            "supported_color_modes": ["brightness"],
            "effect": True,
            "effect_list": EFFECT_NAMES,
            "flash": False,
            "transition": False,
        },
        "preset": {
            "platform": "select",
            "name": "Preset",
            "icon": "mdi:palette",
            "command_topic": topics.command("preset"),
            "options": presets,
        },
        "next_look": {
            "platform": "button",
            "name": "Next look",
            "icon": "mdi:skip-next",
            "command_topic": topics.command("next_look"),
        },
        "tempo": {
            "platform": "sensor",
            "name": "Tempo",
            "icon": "mdi:metronome",
            "unit_of_measurement": "BPM",
            "state_class": "measurement",
            "suggested_display_precision": 0,
        },
        "music": {"platform": "binary_sensor", "name": "Music", "device_class": "sound"},
        "section": {
            "platform": "sensor",
            "name": "Section",
            "icon": "mdi:waveform",
            "device_class": "enum",
            "options": get_args(Section),
        },
    }


def announcement(
    name: str, topics: Topics, presets: list[str], had_presets: bool
) -> dict[str, Any]:
    components = _entities(topics, presets)
    for entity, keys in components.items():
        keys["unique_id"] = f"{topics.device_id}_{entity}"
        if keys["platform"] != "button":
            keys["state_topic"] = topics.state(entity)
    if not presets:
        del components["preset"]
        if had_presets:  # a platform alone removes an entity; leaving it out does not
            components["preset"] = {"platform": "select"}
    return {
        "device": {"identifiers": [topics.device_id], "name": name, "model": "beatlight"} | VERSION,
        "origin": {"name": "beatlight"} | VERSION,
        "availability_topic": topics.availability,
        "components": components,
    }
