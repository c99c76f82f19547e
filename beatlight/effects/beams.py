"""`beams`: searchlights that turn about the middle, and flare and swing on each beat."""

import math
from functools import partial
from typing import Annotated

import numpy as np
from msgspec import Meta

from beatlight.effects.base import Effect, EffectSettings
from beatlight.effects.drawing.colours import Colours
from beatlight.effects.drawing.levels import bell, lit, softened
from beatlight.effects.drawing.triggers import (
    EVERY_UNEVEN_BEAT_UP_TO_BPM,
    Trigger,
    Triggers,
    surged,
)
from beatlight.tracking import BeatState

# Beams move on by this share of the gap between them on a trigger, and turn back after so many.
STEP, TURN_BACK_TRIGGERS = 0.5, 8
DIMMED, FLARE_TRIGGERS = 0.55, 0.45
BEAM_WIDTH = 0.16  # of the gap
STEPS = 512  # across a gap
# For a strip, the lamp stands this far to its side, so that the beams widen towards its ends.
LAMP_DISTANCE = 0.2
HUB_RADIUS = 0.12  # within this the beams are too close to tell apart, and merge


class BeamsSettings(EffectSettings, frozen=True, kw_only=True, tag="beams"):
    """Searchlights turn about the middle, and flare and swing on each beat."""

    count: Annotated[int, Meta(ge=2, le=8, description="How many beams there are")] = 4


class Beams(Effect[BeamsSettings]):
    """Draws the beams once on a wheel, and turns the wheel for each frame."""

    usual_palette = "ocean"
    energies = (0.7, 1.0)

    def start(self) -> None:
        self._triggers = Triggers(EVERY_UNEVEN_BEAT_UP_TO_BPM)
        shape = self.shape
        self._turns, self._reach = shape.turns, np.ones(self.leds, np.float32)
        if shape.is_area:
            self._reach = softened(shape.radii / HUB_RADIUS)
        elif not shape.is_ring:
            self._turns = np.arctan(shape.x / LAMP_DISTANCE) / math.pi + 0.5

    def prepare(self) -> None:
        count = self.settings.count
        gaps = np.arange(count * STEPS, dtype=np.float32) / STEPS
        beam, across = np.divmod(gaps, 1)
        hues = 1 - np.abs(2 * beam / count - 1)  # out along the palette and back
        self._wheel = lit(
            self.palette.vivid(hues), np.minimum(1.2 * bell(across - 0.5, BEAM_WIDTH), 1)
        )
        self._steps = np.rint(self._turns * count * STEPS).astype(np.intp)

    def render(self, state: BeatState) -> Colours:
        swing = min(self._triggers.slack(state), 1)
        return self._triggers.struck(state, partial(self._draw, swing))

    def _draw(self, swing: float, trigger: Trigger, age: float) -> Colours:
        travelled = (trigger.number + surged(min(age / swing, 1), 1)) % (2 * TURN_BACK_TRIGGERS)
        turned = round(STEP * STEPS * abs(travelled - TURN_BACK_TRIGGERS))
        level = DIMMED + (1 - DIMMED) * math.exp(-age / FLARE_TRIGGERS)
        beams = self._wheel.take(self._steps + turned, axis=0, mode="wrap")
        return lit(beams, self._reach * level)
