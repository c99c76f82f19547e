"""`pulse`: the whole strip jumps up on each beat and decays."""

import math
from typing import Annotated

import numpy as np
from msgspec import Meta

from beatlight.effects.base import Effect, EffectSettings
from beatlight.effects.drawing.colours import Colours
from beatlight.effects.drawing.levels import lit
from beatlight.effects.drawing.triggers import Trigger, Triggers
from beatlight.tracking import BeatState

# On a matrix the middle and the rim fade at these speeds, so the light shrinks to a ball.
MIDDLE_DECAY, RIM_DECAY = 0.5, 3.0


class PulseSettings(EffectSettings, frozen=True, kw_only=True, tag="pulse"):
    """The whole strip jumps up on each beat and decays."""

    decay_beats: Annotated[float, Meta(ge=0.05, le=1, description="How long the light lingers")] = (
        0.4
    )


class Pulse(Effect[PulseSettings]):
    """Scales the palette by a level that decays from each beat."""

    usual_palette = "sunset"
    energies = (0.6, 1.0)

    def start(self) -> None:
        self._triggers = Triggers()

    def prepare(self) -> None:
        outwards = self.shape.radii / (self.shape.radii.max() or 1)
        self._colours = self.palette.blend(outwards if self.shape.is_area else self.shape.heights)
        self._speeds = MIDDLE_DECAY + (RIM_DECAY - MIDDLE_DECAY) * outwards**2

    def render(self, state: BeatState) -> Colours:
        return self._triggers.struck(state, self._draw)

    def _draw(self, _: Trigger, age: float) -> Colours:
        decayed = -age / self.settings.decay_beats
        if not self.shape.is_area:
            return self._colours * math.exp(decayed)
        return lit(self._colours, np.exp(self._speeds * decayed))
