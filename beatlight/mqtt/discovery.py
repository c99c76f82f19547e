"""Names the topics, and makes the message that tells Home Assistant what is behind them."""

import re
import zlib
from collections.abc import Collection, Mapping
from importlib import metadata
from typing import Any, get_args

from beatlight.config.mqtt import MqttSettings
from beatlight.control.looks import EFFECT_NAMES
from beatlight.settings import comparable
from beatlight.tracking.state import Section

VERSION = {"sw_version": metadata.version("beatlight")}

DIMMABLE = {
    "platform": "light",
    "schema": "json",
    "supported_color_modes": ["brightness"],
    "flash": False,
    "transition": False,
}


def entity_of_light(name: str) -> str:
    """Returns the entity of one light of the room. No two names give the same one."""
    name = comparable(name)
    words = re.findall("[a-z0-9]+", name)
    if " ".join(words) != name:
        words += ["", f"{zlib.crc32(name.encode()):08x}"]
    return f"lights/{'_'.join(words)}"


class Topics:
    """The topics of one beatlight."""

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
        """Returns the topic on which an entity's state is published."""
        return f"beatlight/{self.node}/{entity}"

    def command(self, entity: str) -> str:
        """Returns the topic on which an entity takes commands."""
        return f"{self.state(entity)}/set"


def _entities(topics: Topics, presets: list[str]) -> dict[str, dict[str, Any]]:
    """Describes the entities that every beatlight has, in Home Assistant's keys."""
    return {
        "light": {
            **DIMMABLE,
            "name": None,  # it takes the device's
            "command_topic": topics.command("light"),
            "effect": True,
            "effect_list": EFFECT_NAMES,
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


def components(
    topics: Topics, presets: list[str], light_names: Collection[str]
) -> dict[str, dict[str, Any]]:
    """Returns what Home Assistant is told of each entity that there is now."""
    entities = _entities(topics, presets)
    if not presets:
        del entities["preset"]
    for name in light_names:
        entity = entity_of_light(name)
        entities[entity] = DIMMABLE | {"name": name, "command_topic": topics.command(entity)}
    described = {}
    for entity, keys in entities.items():
        key = entity.replace("/", "_")
        described[key] = keys | {"unique_id": f"{topics.device_id}_{key}"}
        if keys["platform"] != "button":
            described[key]["state_topic"] = topics.state(entity)
    return described


def announcement(name: str, topics: Topics, components: Mapping[str, Any]) -> dict[str, Any]:
    """Returns the discovery message, which describes the device and all its entities."""
    return {
        "device": {"identifiers": [topics.device_id], "name": name, "model": "beatlight"} | VERSION,
        "origin": {"name": "beatlight"} | VERSION,
        "availability_topic": topics.availability,
        "components": components,
    }
