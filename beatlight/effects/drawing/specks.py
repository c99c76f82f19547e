"""Chance that is the same on every run, and the small points of light that it picks from."""

import math

import numpy as np

from beatlight.effects.drawing.levels import Levels, bell
from beatlight.lights.shapes import Shape

# Where LEDs lie closer than this, several make one speck, so that it can be seen from as far away.
MOST_ALONG_A_LINE, MOST_ACROSS_AN_AREA = 100, 24


def chances(seed: int, *sizes: int) -> Levels:
    """Numbers from 0 up to 1."""
    return np.random.default_rng(seed).random(sizes, np.float32)


class Specks:
    """Divides a shape into round points, of one LED each unless those are very many."""

    def __init__(self, shape: Shape) -> None:
        side = math.ceil(shape.leds / MOST_ALONG_A_LINE)
        if shape.is_area:
            side = math.ceil(math.sqrt(shape.leds) / MOST_ACROSS_AN_AREA)
        self.count, self.of_leds = shape.leds, np.arange(shape.leds)
        self.levels = np.ones(shape.leds, np.float32)  # of each LED, within its speck
        if side == 1:
            return
        sides = shape.sides - shape.sides.min()
        in_leds = np.stack([shape.places, sides]) * (shape.leds_across - 1) + 0.5
        cells, within = np.divmod(in_leds / side, 1)
        kinds, self.of_leds = np.unique(cells[0] + 1j * cells[1], return_inverse=True)
        self.count = len(kinds)
        from_middle = np.hypot(within[0] - 0.5, (within[1] - 0.5) * shape.is_area)
        self.levels = bell(np.maximum(from_middle - 0.5 / side, 0).astype(np.float32), 0.22)
