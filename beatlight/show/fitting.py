"""Fits each light to its device: the shape that it reports, the rate it can take, and its delay."""

import logging
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from beatlight.config.room import Light
from beatlight.lights.segments import Segment
from beatlight.outputs.base import LONGEST_LATENCY_MS, Output

log = logging.getLogger(__name__)


class Fitted(NamedTuple):
    """A light as its device has shaped it."""

    light: Light  # with the shape and the frame rate that it really has
    delay_s: float  # from when it is sent a frame until it shows it


def _is_rewired(segment: Segment) -> bool:
    """Tells whether a segment orders its LEDs otherwise than row by row from the top left."""
    is_plain = (segment.corner, segment.wiring, segment.serpentine) == ("top-left", "rows", False)
    return not is_plain or bool(segment.panels or segment.map)


class Fitter:
    """Fits lights to their devices. It does so again only after a change, and warns only once."""

    def __init__(self) -> None:
        self._asked: object = None
        self._fitted: list[Fitted] = []
        self._told: set[str] = set()

    def fit(self, lights: Sequence[tuple[Light, Output[Any] | None]]) -> list[Fitted]:
        """Returns each light fitted to its output, which is None if it is only simulated."""
        asked = [
            (light, it and (it, it.found_shape, it.delay_s, it.max_fps, it.wanted_fps))
            for light, it in lights
        ]
        if asked != self._asked:
            warnings: set[str] = set()
            self._asked, self._fitted = asked, [_fitted(*each, warnings) for each in lights]
            for warning in sorted(warnings - self._told):
                log.warning("%s", warning)
            self._told = warnings
        return self._fitted


def _fitted(light: Light, output: Output[Any] | None, warnings: set[str]) -> Fitted:
    """Gives a light its device's shape, rate and delay, and adds to `warnings` what is amiss."""
    if output is None:
        return Fitted(light, 0)
    name, written, found = light.name, light.chain.strip, output.found_shape
    if found and found[0].is_matrix and any(map(_is_rewired, light.chain.segments)):
        warnings.add(
            f"{name} knows how its matrix is wired, and wiring it twice scrambles it; "
            "give it only a width and a height"
        )
    light = light.with_shape(found)
    if light.chain.strip.max_current_ma != written.max_current_ma:
        warnings.add(
            f"the {light.leds} LEDs of {name} draw {light.leds} mA when dark, so that is allowed "
            "on top of max_current_ma; set it to what the supply gives"
        )
    fps = min(written.fps, output.wanted_fps)
    if output.max_fps < fps:
        fps = max(math.floor(output.max_fps), 1)
        warnings.add(
            f"{name} cannot carry {written.fps:g} frames a second to {light.leds} LEDs; "
            f"running at {fps}"
        )
    light = light.with_strip(fps=fps)
    output.retune(light.output, light.chain.strip)
    own_ms = light.output.latency_ms
    delay_ms = 1000 * output.delay_s if own_ms is None else own_ms
    return Fitted(light, min(delay_ms, LONGEST_LATENCY_MS) / 1000)
