"""What the page is told, as plain data."""

from functools import cache
from typing import Any, get_args

from msgspec import structs

from beatlight import timebase
from beatlight.config import Config
from beatlight.config.schema import json_definitions
from beatlight.control.changes import OPEN_KEYS
from beatlight.control.controls import Showing
from beatlight.control.lights import ADDABLE_TYPES
from beatlight.effects.arranging import EFFECTS, IDLE_LOOKS
from beatlight.effects.drawing.colours import NAMED_COLOURS
from beatlight.effects.drawing.palettes import MOST_COLOURS, PALETTES
from beatlight.lights.settings import ColourOrder
from beatlight.outputs.base import LONGEST_LATENCY_MS
from beatlight.show.manual.override import Manual


@cache
def schema() -> dict[str, Any]:
    """JSON Schema for each setting, from the same declarations that check the file."""
    known = json_definitions()
    sections = {field.name: field.type for field in structs.fields(Config)}
    live = {"latency_ms": known["Config"]["properties"]["latency_ms"]}
    for section, keys in OPEN_KEYS.items():
        live |= {key: known[sections[section].__name__]["properties"][key] for key in keys}
    return {
        "effects": {
            kind().name: known[kind.__name__] | {"usual_palette": effect.usual_palette}
            for kind, effect in EFFECTS.items()
        },
        "idle_looks": {kind().name: kind.__doc__ for kind in IDLE_LOOKS},
        "settings": live | {"order": {"enum": list(get_args(ColourOrder))}},
        "light_types": {
            name: {"finds_its_shape": it.finds_its_shape} for name, it in ADDABLE_TYPES.items()
        },
        "longest_light_latency_ms": LONGEST_LATENCY_MS,
        "palettes": PALETTES,
        "colours": {name: f"#{digits}" for name, digits in NAMED_COLOURS.items()},
        "most_colours": MOST_COLOURS,
    }


def _manual(manual: Manual) -> dict[str, Any]:
    return manual._asdict() | {"ends_in_s": manual.ends_in_s and round(manual.ends_in_s)}


def state(showing: Showing) -> dict[str, Any]:
    shown = showing.state
    return {
        "locked": bool(shown.locked),
        "bpm": round(float(shown.bpm), 2) if shown.locked else None,
        "outside_bpm": shown.outside_bpm and round(shown.outside_bpm, 1),
        "confidence": round(float(shown.confidence), 3),
        "position": int(shown.position) if shown.locked else None,
        "meter": int(shown.meter),
        "phase": round(float(shown.phase), 3) if shown.locked else None,
        "section": shown.section if shown.locked else None,
        "energy": round(float(shown.energy), 2) if shown.locked else None,
        "manual": showing.manual and _manual(showing.manual),
        "clock": round(timebase.now(), 4),
        "idle": showing.idle and showing.idle._asdict(),
        "failing": [{"output": name, "problem": why} for name, why in showing.failing.items()],
        "input": {"kind": showing.source.kind, "name": showing.source.name},
        "leds": max(
            (it.light.chain.strip.leds for it in showing.lights), default=showing.config.strip.leds
        ),
        "lights": [
            {
                "name": light.name,
                "leds": light.leds,
                "fps": light.chain.strip.fps,
                "latency_ms": round(1000 * delay_s, 1),
                "signal": showing.signals.get(light.name),
            }
            for light, delay_s in showing.lights
        ],
        "hearing": bool(showing.hearing),
        "level_db": round(float(shown.level_db), 1),
        "clipping": bool(shown.clipping),
    }
