"""Describes the running show to the page, as plain data."""

from typing import Any

from beatlight import timebase
from beatlight.control.controls import Showing
from beatlight.show.manual.override import Manual


def _manual(manual: Manual) -> dict[str, Any]:
    """Returns a person's corrections of the beat, with their time left in whole seconds."""
    return manual._asdict() | {"ends_in_s": manual.ends_in_s and round(manual.ends_in_s)}


def state(showing: Showing) -> dict[str, Any]:
    """Returns the beat, the input and how each light is doing, as `/api/state` gives them."""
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
