"""What the page draws: the LEDs and the resonators."""

import base64
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from beatlight.config.room import Light, lights_or_strip
from beatlight.config.schema import MOST_LIGHTS
from beatlight.control.controls import Showing
from beatlight.lights import Pixels, StripSettings
from beatlight.lights.segments import Segment, lay_out
from beatlight.lights.view import Figure, View

MOST_LEDS_SHOWN, MOST_SHOWN_ACROSS = 300, 64
DOT_STEPS = 256  # to a unit, so that a position fits in two bytes


@lru_cache(maxsize=2 * MOST_LIGHTS)
def _view(strip: StripSettings, segments: tuple[Segment, ...]) -> View:
    return View(strip, segments, MOST_LEDS_SHOWN, MOST_SHOWN_ACROSS)


def _rounded(values: NDArray[np.floating]) -> list[float]:
    return list(values.astype(float).round(3).tolist())


def _encoded(values: NDArray[np.integer]) -> str:
    return base64.b64encode(values.tobytes()).decode()


def _segment(colours: Pixels, figure: Figure | None) -> str | dict[str, Any]:
    if figure is None:
        return _encoded(colours)
    shown = {"colours": _encoded(colours), "width": figure.width, "height": figure.height}
    if not figure.is_grid:
        shown["dots"] = _encoded(np.rint(figure.dots * DOT_STEPS).astype("<u2"))
    return shown


def _light(light: Light, pixels: Pixels) -> dict[str, Any]:
    strip, segments, place = light.chain
    view = _view(strip, segments)
    shown = {"name": light.name, "segments": list(map(_segment, view.rows(pixels), view.figures))}
    return shown | {"place": place and place.around(lay_out(segments, strip)[0])}


def picture(showing: Showing) -> dict[str, Any]:
    """Returns each light's LEDs, and in `segments` those of all of them in a row."""
    bank, lights = showing.state.bank, [each.light for each in showing.lights]
    shown = lights or lights_or_strip(showing.config)
    room = {light.name: _light(light, showing.pixels[light.name]) for light in shown}
    return {
        "room": [each | {"segments": len(each["segments"])} for each in room.values() if lights],
        "segments": [segment for each in room.values() for segment in each["segments"]],
        "resonators": {
            "bpm": _rounded(bank.bpm),
            "amplitude": _rounded(bank.amplitudes),
            "home": [bank.home.start, bank.home.stop],
            "swing": _rounded(np.cos(np.angle(bank.pairs))),
        },
    }
