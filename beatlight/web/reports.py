"""What the page is told, as plain data."""

from functools import cache
from typing import Any, get_args

import msgspec

from beatlight import timebase
from beatlight.config import Config
from beatlight.control.controls import Showing
from beatlight.effects.arranging import EFFECTS, IDLE_LOOKS
from beatlight.effects.drawing.colours import NAMED_COLOURS
from beatlight.effects.drawing.palettes import MOST_COLOURS, PALETTES
from beatlight.lights.settings import ColourOrder
from beatlight.show.manual.override import Manual


@cache
def schema() -> dict[str, Any]:
    """JSON Schema for each setting, from the same declarations that check the file."""
    known = msgspec.json.schema(Config)["$defs"]
    tempo, strip = known["TempoSettings"]["properties"], known["StripSettings"]["properties"]
    return {
        "effects": {
            kind().name: known[kind.__name__] | {"usual_palette": effect.usual_palette}
            for kind, effect in EFFECTS.items()
        },
        "idle_looks": {kind().name: kind.__doc__ for kind in IDLE_LOOKS},
        "settings": {
            "leds": strip["leds"],
            "order": {"enum": list(get_args(ColourOrder))},
            "brightness": strip["brightness"],
            "min_bpm": tempo["min_bpm"],
            "max_bpm": tempo["max_bpm"],
            "latency_ms": known["Config"]["properties"]["latency_ms"],
        },
        "palettes": PALETTES,
        "colours": {name: f"#{digits}" for name, digits in NAMED_COLOURS.items()},
        "most_colours": MOST_COLOURS,
    }


def _manual(manual: Manual) -> dict[str, Any]:
    return manual._asdict() | {"ends_in_s": manual.ends_in_s and round(manual.ends_in_s)}


def state(showing: Showing) -> dict[str, Any]:
    shown = showing.frame.state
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
        "leds": showing.config.strip.leds,
        "hearing": bool(showing.hearing),
        "level_db": round(float(shown.level_db), 1),
        "clipping": bool(shown.clipping),
    }
