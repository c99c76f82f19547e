"""`glow`: slow drifting light that needs no beat."""

import math
from typing import Annotated

import numpy as np
from msgspec import Meta

from beatlight.effects.base import Colours, Effect, EffectSettings
from beatlight.effects.wave import RED_AND_BLUE
from beatlight.tracking import BeatState


class GlowSettings(EffectSettings, frozen=True, kw_only=True, tag="glow"):
    """Slow drifting light that needs no beat."""

    level: Annotated[float, Meta(ge=0, le=1, description="How bright it gets")] = 0.35
    period_s: Annotated[float, Meta(ge=2, le=120, description="One slow breath")] = 10


class Glow(Effect[GlowSettings]):
    def render(self, state: BeatState) -> Colours:
        angle = math.tau * (state.time / self.settings.period_s % 1)
        share = 0.5 + 0.5 * np.sin(math.pi * self.places + angle)
        level = self.settings.level * (0.85 + 0.15 * math.cos(angle))
        return np.asarray(np.column_stack([share, 1 - share]) @ RED_AND_BLUE * level)
