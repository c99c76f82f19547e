"""`pulse`: the whole strip jumps up on each beat and decays."""

import math
from typing import Annotated

import numpy as np
from msgspec import Meta

from beatlight.effects.base import Colours, Effect, EffectSettings
from beatlight.effects.colours import Colour, rgb
from beatlight.tracking import BeatState

# The rise is centred on the beat, so frames that fall either side are equally early and late.
RISE_S = 0.016


class PulseSettings(EffectSettings, frozen=True, kw_only=True, tag="pulse"):
    """The whole strip jumps up on each beat and decays."""

    colour: Annotated[Colour, Meta(description="Of the pulse")] = "#ff2060"
    decay_beats: Annotated[float, Meta(ge=0.05, le=1, description="How long the light lingers")] = (
        0.4
    )


class Pulse(Effect[PulseSettings]):
    def render(self, state: BeatState) -> Colours:
        rise_beats = RISE_S * state.bpm / 60
        age = (state.phase + rise_beats / 2) % 1
        floor = math.exp(-1 / self.settings.decay_beats)
        level = max(min(age / rise_beats, 1) * math.exp(-age / self.settings.decay_beats), floor)
        return np.tile(rgb(self.settings.colour) * level, (self.leds, 1))
