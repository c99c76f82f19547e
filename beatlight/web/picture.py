"""Packs the LEDs and the resonators for the page to draw."""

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
from beatlight.tracking.state import Bank

MOST_LEDS_SHOWN, MOST_SHOWN_ACROSS = 300, 64
DOT_STEPS = 256  # to a unit, so that a position fits in two bytes


@lru_cache(maxsize=2 * MOST_LIGHTS)
def _view(strip: StripSettings, segments: tuple[Segment, ...]) -> View:
    """Returns how a chain of LEDs is thinned out and laid out for the page."""
    return View(strip, segments, MOST_LEDS_SHOWN, MOST_SHOWN_ACROSS)


def _rounded(values: NDArray[np.floating]) -> list[float]:
    return list(values.astype(float).round(3).tolist())


def _base64(values: NDArray[np.integer]) -> str:
    return base64.b64encode(values.tobytes()).decode()


def _segment(colours: Pixels, figure: Figure | None) -> str | dict[str, Any]:
    """Returns a strip as its colours alone, and any other shape with its size and its dots."""
    if figure is None:
        return _base64(colours)
    shown = {"colours": _base64(colours), "width": figure.width, "height": figure.height}
    if not figure.is_grid:
        shown["dots"] = _base64(np.rint(figure.dots * DOT_STEPS).astype("<u2"))
    return shown


def _light(light: Light, pixels: Pixels) -> dict[str, Any]:
    """Returns a light's name, its segments, and its two ends or corners if it has a place."""
    strip, segments, place = light.chain
    view = _view(strip, segments)
    shown = {"name": light.name, "segments": list(map(_segment, view.rows(pixels), view.figures))}
    return shown | {"place": place and place.around(lay_out(segments, strip)[0])}


def lights(showing: Showing) -> dict[str, Any]:
    """Returns the segments of all the lights in one list, and in `room` how many each light has."""
    shown = [each.light for each in showing.lights] or lights_or_strip(showing.config)
    room = [_light(light, showing.pixels[light.name]) for light in shown]
    return {
        "room": [each | {"segments": len(each["segments"])} for each in room],
        "segments": [segment for each in room for segment in each["segments"]],
    }


def resonators(bank: Bank) -> dict[str, Any]:
    """Returns each resonator's tempo and amplitude, and where it is in its swing, from -1 to 1."""
    return {
        "bpm": _rounded(bank.bpm),
        "amplitude": _rounded(bank.amplitudes),
        "home": [bank.home.start, bank.home.stop],
        "swing": _rounded(np.cos(np.angle(bank.pairs))),
    }
