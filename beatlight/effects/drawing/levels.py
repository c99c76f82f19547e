"""Patterns of light and dark that several effects draw."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from beatlight.effects.drawing.colours import Colours
from beatlight.lights.shapes import Shape

Levels = NDArray[np.floating[Any]]  # one number an LED; single precision is far quicker

# Anything narrower would blink from LED to LED on a short strip.
NARROWEST_LEDS = 0.8
# Beyond this many widths from its middle a bell is dark.
REACH_WIDTHS = 3.5
# Positions along the strip that a sliding picture can take: a step is far below one shade.
SLIDING_STEPS = 4096


def visible_width(width: float, shape: Shape) -> float:
    return max(width, NARROWEST_LEDS / shape.leds_across)


def bell(distances: Levels, width: float) -> Levels:
    # The floor keeps out subnormal numbers, which many processors handle very slowly.
    return np.exp(np.maximum(distances * distances * (-0.5 / width**2), -20))


def eased(share: float) -> float:
    """Clamps a share to the range 0 to 1, and makes it start and end gently (smoothstep)."""
    share = min(max(share, 0), 1)
    return share * share * (3 - 2 * share)


def softened(shares: Levels) -> Levels:
    """Does what `eased` does, to an array."""
    shares = np.minimum(np.maximum(shares, 0), 1)
    return np.asarray(shares * shares * (3 - 2 * shares))


def lit(colours: Colours, levels: Levels) -> Colours:
    return np.multiply(colours, levels[:, None], dtype=np.float32)


class Sliding:
    """A picture drawn once, finer than the LEDs, so that a frame of it anywhere costs nothing."""

    def __init__(
        self,
        draw: Callable[[Levels], Colours],
        shape: Shape,
        reach: float,
        places: Levels | None = None,
    ) -> None:
        """Draws the picture, by calling `draw` with distances from its origin.

        The origin may lie up to `reach` off either end of the shape.
        It slides along the shape's own `places`, unless others from 0 to 1 are given.
        """
        gaps = max(shape.leds_across - 1, 1)
        self._stride = math.ceil(SLIDING_STEPS / gaps)
        self._steps, self._span = gaps * self._stride, shape.leds * self._stride
        self._offsets = None
        if places is not None or not shape.is_even:
            places = shape.places if places is None else places
            self._offsets = np.rint(places * self._steps).astype(np.intp)
        self._origin = math.ceil((1 + reach) * self._steps) + 1
        self._picture = draw(
            (np.arange(-self._origin, self._origin + 1) / self._steps).astype(np.float32)
        )

    def at(self, place: float) -> Colours:
        """Returns the frame that has the origin of the picture at this place."""
        first = self._origin - round(place * self._steps)
        if self._offsets is None:
            return self._picture[first : first + self._span : self._stride]
        return self._picture[first:].take(self._offsets, axis=0)
