"""The look for music that has no clear pulse: it swells and sinks with the sound."""

import math

import numpy as np

from beatlight.effects.drawing.colours import Colours
from beatlight.effects.drawing.envelope import Average
from beatlight.effects.drawing.levels import bell, lit
from beatlight.effects.drawing.palettes import Palette
from beatlight.lights.shapes import Shape
from beatlight.tracking import BeatState

# The quick level follows a phrase of a melody, and the slow one the piece.
QUICK_S, SLOW_S = 0.35, 12.0
# It is empty this far under the piece's level, and full this far over it.
EMPTY_DB, FULL_DB = -12.0, 6.0
DRIFT_S = 14.0
SHADES = 256


class Breathing:
    """Draws a glow that follows the loudness."""

    def __init__(self, shape: Shape) -> None:
        self._radii = shape.radii
        self._quick, self._slow, self._breath = Average(QUICK_S), Average(SLOW_S), Average(QUICK_S)
        self._steps = (shape.radii * SHADES).astype(np.intp)

    def paint(self, palette: Palette) -> None:
        self._shades = palette.blend(0.5 - 0.5 * np.cos(np.arange(SHADES) * math.tau / SHADES))

    def render(self, state: BeatState) -> Colours:
        power = 10 ** (state.level_db / 10)
        ratio = self._quick.follow(power, state.time) / self._slow.follow(power, state.time)
        fullness = (10 * math.log10(ratio) - EMPTY_DB) / (FULL_DB - EMPTY_DB)
        breath = self._breath.follow(min(max(fullness, 0), 1), state.time)
        drifted = round(state.time / DRIFT_S * SHADES) % SHADES
        colours = self._shades.take(self._steps - drifted, axis=0, mode="wrap")
        return lit(colours, bell(self._radii, 0.1 + 0.35 * breath**2) * (0.2 + 0.6 * breath))
