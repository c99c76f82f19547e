"""`comets`: white-hot heads with long tails circle both ways, and dash on each beat."""

import math
from typing import Annotated

import numpy as np
from msgspec import Meta

from beatlight.effects.base import Effect, EffectSettings
from beatlight.effects.drawing.colours import Colours, whitened
from beatlight.effects.drawing.levels import bell, lit, visible_width
from beatlight.effects.drawing.triggers import Triggers
from beatlight.tracking import BeatState

LAP_TRIGGERS = 4
SURGE = 0.7
STEPS = 2048  # round a lap
# The head is white for this share of the tail's length, and at most this white.
HEAD_SHARE, HEAD_WHITE = 0.3, 0.75
# The orbits on a matrix, as shares of the way from its middle to its edge.
OUTER_ORBIT, INNER_ORBIT = 0.86, 0.26
ORBIT_WIDTH, NARROWEST_ORBIT_LEDS = 0.045, 0.65
AREA_TAILS = 1.8  # they are this much longer there
NOSE, AREA_NOSE = 0.018, 0.025  # as shares of a lap


class CometsSettings(EffectSettings, frozen=True, kw_only=True, tag="comets"):
    """Comets circle both ways, once in four beats, and dash on each."""

    tail: Annotated[
        float, Meta(ge=0.04, le=0.3, description="How long a tail is, as a share of a lap")
    ] = 0.16


class Comets(Effect[CometsSettings]):
    """Draws one lap of each comet once, and rolls it round its orbit."""

    usual_palette = "neon"
    energies = (0.3, 0.8)

    def start(self) -> None:
        self._triggers = Triggers()
        shape, turns = self.shape, self.shape.turns
        self._orbits = [np.ones(self.leds, np.float32)] * 2
        if shape.is_area:  # as ellipses that fill it
            x, y = 2 * shape.widths - 1, 2 * shape.heights - 1
            turns = (np.arctan2(-x, -y) / math.tau % 1).astype(np.float32)
            shorter = float(np.ptp(shape.sides))
            width = 2 * max(ORBIT_WIDTH, NARROWEST_ORBIT_LEDS / shape.leds_across / shorter)
            radii = np.linspace(OUTER_ORBIT, INNER_ORBIT, 3).tolist()
            self._orbits = [bell(np.hypot(x, y) - radius, width) for radius in radii]
        self._steps = np.rint(turns * STEPS).astype(np.intp)

    def prepare(self) -> None:
        behind = np.linspace(0, 1, STEPS, endpoint=False, dtype=np.float32)
        tail = self.settings.tail * (AREA_TAILS if self.shape.is_area else 1)
        nose = bell(
            1 - behind, AREA_NOSE if self.shape.is_area else visible_width(NOSE, self.shape)
        )
        levels = np.maximum(np.exp(-behind / tail) * (1 - behind**2), nose)
        heat = HEAD_WHITE * np.where(nose > 0.01, 1, bell(behind, HEAD_SHARE * tail / 2))
        colours = self.palette.vivid(np.linspace(0, 1, len(self._orbits)))
        self._comets = [lit(whitened(each, heat.astype(np.float32)), levels) for each in colours]

    def render(self, state: BeatState) -> Colours:
        laps = self._triggers.travelled(state, SURGE) / LAP_TRIGGERS
        colours = np.zeros((self.leds, 3), np.float32)
        for number, (comet, orbit) in enumerate(zip(self._comets, self._orbits, strict=True)):
            head = round((laps + number // 2 / 2) % 1 * STEPS)
            behind = head + self._steps if number % 2 else head - self._steps
            np.maximum(colours, lit(comet.take(behind, axis=0, mode="wrap"), orbit), out=colours)
        return colours
