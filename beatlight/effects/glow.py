"""`glow`: slow drifting light that needs no beat."""

import math
from typing import Annotated

import numpy as np
from msgspec import Meta

from beatlight.effects.base import Effect, EffectSettings
from beatlight.effects.drawing.colours import Colours
from beatlight.effects.drawing.levels import Levels, Sliding
from beatlight.lights.shapes import Lamps
from beatlight.tracking import BeatState


class GlowSettings(EffectSettings, frozen=True, kw_only=True, tag="glow"):
    """Slow drifting light that needs no beat."""

    level: Annotated[float, Meta(ge=0, le=1, description="How bright it gets")] = 0.35
    period_s: Annotated[float, Meta(ge=2, le=120, description="How long one slow breath takes")] = (
        10
    )


class Glow(Effect[GlowSettings]):
    """Slides a band of the palette along slowly, by the clock and not the beat."""

    def start(self) -> None:
        self._time = self._breaths = 0.0

    def prepare(self) -> None:
        # A whole lamp would go dark on its way between two distant hues.
        mix = self.palette.vivid if isinstance(self.shape, Lamps) else self.palette.blend

        def draw(distances: Levels) -> Colours:  # it repeats every two lengths of the strip
            return mix(0.5 - 0.5 * np.sin(math.pi * distances))

        self._colours = Sliding(draw, self.shape, reach=1)

    def render(self, state: BeatState) -> Colours:
        # Counted step by step, so that a new period changes the speed and not the place.
        self._breaths = (self._breaths + (state.time - self._time) / self.settings.period_s) % 1
        self._time = state.time
        level = self.settings.level * (0.85 + 0.15 * math.cos(math.tau * self._breaths))
        return self._colours.at(2 - 2 * self._breaths) * level
