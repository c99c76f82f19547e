"""`rain`: drops fall gently, and land in a pool on the beat."""

import math
from typing import Annotated

import numpy as np
from msgspec import Meta

from beatlight.effects.base import Effect, EffectSettings
from beatlight.effects.drawing.colours import Colours
from beatlight.effects.drawing.levels import bell, lit
from beatlight.effects.drawing.specks import chances
from beatlight.effects.drawing.triggers import EVERY_UNEVEN_BEAT_UP_TO_BPM, Triggers
from beatlight.tracking import BeatState

FALL_TRIGGERS = 4
# On a matrix, or with fewer LEDs than this to fall past, a trail is this many triggers long.
FEW_LEDS, LONG_TRAIL = 40, 2
GRAVITY = 0.7  # the time of a fall goes with this power of its length: 1 is a steady speed
DROPS = 61  # in each lane, before the same ones come again
MOST_LANES = 32
# A strip is one lane, so it needs this many times the drops that each lane of a matrix has.
LINE_DENSITY = 3
POOL_HEIGHT, POOL_LEVEL, SPLASH_LEVEL = 0.06, 0.3, 0.4


class RainSettings(EffectSettings, frozen=True, kw_only=True, tag="rain"):
    """Drops fall gently, and land in a pool on the beat."""

    density: Annotated[float, Meta(ge=0.05, le=0.6, description="How hard it rains")] = 0.25


class Rain(Effect[RainSettings]):
    """Gives each lane its own drops, each of which sets off four beats before it lands."""

    usual_palette = "ice"
    energies = (0.0, 0.4)

    def start(self) -> None:
        self._triggers = Triggers(EVERY_UNEVEN_BEAT_UP_TO_BPM)
        shape, lanes, leds_high = self.shape, np.zeros(self.leds), self.shape.leds_across
        if shape.is_area:
            leds_wide = round(float(np.ptp(shape.x)) * (shape.leds_across - 1)) + 1
            leds_high = round(float(np.ptp(shape.y)) * (shape.leds_across - 1)) + 1
            lanes = np.rint(shape.widths * (leds_wide - 1)) // math.ceil(leds_wide / MOST_LANES)
        elif shape.is_ring:  # its two sides
            lanes, leds_high = np.heaviside(shape.x, 0), self.leds // 2 + 1
        self._firsts = lanes.astype(np.intp) * DROPS
        # A drop's nose is about one LED long, so that it glides from each to the next.
        self._nose = min(max(FALL_TRIGGERS / leds_high, 0.08), 0.5)
        self._until_landing = FALL_TRIGGERS * (1 - np.maximum(1 - shape.heights, 0) ** GRAVITY)
        self._trail = LONG_TRAIL if shape.is_area or leds_high < FEW_LEDS else 1
        self._until_landing += (lanes % self._trail).astype(np.float32)  # they take turns
        self._pool = bell(shape.heights, max(POOL_HEIGHT, 0.8 / leds_high))

    def prepare(self) -> None:
        there, strengths, hues = chances(3, 3, MOST_LANES * DROPS)
        density = self.settings.density * (1 if self.shape.is_area else LINE_DENSITY)
        self._drops = lit(self.palette.vivid(hues), (there < density) * (0.7 + 0.3 * strengths))
        self._water = lit(self.palette.nth(-1), self._pool)

    def render(self, state: BeatState) -> Colours:
        travelled = (self._triggers.travelled(state) + self._nose) % (DROPS * self._trail)
        passing = (travelled + self._until_landing) / self._trail
        drops = passing.astype(np.intp)
        since = passing - np.floor(passing)
        nose = self._nose / self._trail
        levels = np.minimum(since / nose, ((1 - since) / (1 - nose)) ** 2)
        colours = lit(self._drops.take(self._firsts + drops % DROPS, axis=0), levels)
        age = travelled % 1
        splash = min(age / self._nose, ((1 - age) / (1 - self._nose)) ** 2)
        pool: Colours = self._water * (POOL_LEVEL + SPLASH_LEVEL * splash)
        return np.maximum(colours, pool)
