"""Describes the settings to the page, which builds its controls from that and knows no type."""

from functools import cache
from typing import Any, get_args

from msgspec import structs

from beatlight.config import Config
from beatlight.config.schema import json_definitions
from beatlight.control.changes import OPEN_KEYS
from beatlight.control.lights import ADDABLE_TYPES
from beatlight.effects.arranging import EFFECTS, IDLE_LOOKS
from beatlight.effects.arranging.auto.moods import MOODS
from beatlight.effects.drawing.colours import NAMED_COLOURS
from beatlight.effects.drawing.palettes import MOST_COLOURS, PALETTES
from beatlight.lights.settings import ColourOrder
from beatlight.outputs import OUTPUTS
from beatlight.outputs.base import OutputSettings
from beatlight.settings import Mark, marked_keys
from beatlight.web import thumbnails

Json = dict[str, Any]


def _live_settings(known: Json) -> Json:
    """Returns the schema of each single setting that the page may change, by its key."""
    sections = {field.name: field.type for field in structs.fields(Config)}
    live = {"latency_ms": known["Config"]["properties"]["latency_ms"]}
    for section, keys in OPEN_KEYS.items():
        if keys:
            properties = known[sections[section].__name__]["properties"]
            live |= {key: properties[key] for key in keys}
    return live | {"order": {"enum": list(get_args(ColourOrder))}}  # with the usual one first


def _light_type(kind: type[OutputSettings], known: Json) -> Json:
    """Returns the keys of a type of light that the page may set, and how to add one."""
    own = known[kind.__name__]
    return {
        "properties": {key: own["properties"][key] for key in marked_keys(kind, Mark.LIVE)},
        "required": own["required"],
        "can_be_added": kind in ADDABLE_TYPES.values(),
        "how_to_pair": kind.how_to_pair,
        "finds_its_shape": kind.finds_its_shape,
    }


@cache
def schema() -> Json:
    """Returns JSON Schema for each setting, from the same declarations that check the file."""
    known = json_definitions()
    return {
        "effects": {
            kind().name: known[kind.__name__] | {"usual_palette": effect.usual_palette}
            for kind, effect in EFFECTS.items()
        },
        "moods": list(MOODS),
        "idle_looks": {kind().name: kind.__doc__ for kind in IDLE_LOOKS},
        "settings": _live_settings(known),
        "light_types": {
            str(kind.__struct_config__.tag): _light_type(kind, known) for kind in OUTPUTS
        },
        "palettes": PALETTES,
        "colours": {name: f"#{digits}" for name, digits in NAMED_COLOURS.items()},
        "most_colours": MOST_COLOURS,
        "thumbnails": thumbnails.FORMAT,
    }
