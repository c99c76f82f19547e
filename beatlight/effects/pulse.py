"""`pulse`: the whole strip jumps up on each beat and decays."""

import math
from typing import Annotated

from msgspec import Meta

from beatlight.effects.base import Effect, EffectSettings
from beatlight.effects.drawing.colours import Colours
from beatlight.effects.drawing.triggers import Triggers
from beatlight.tracking import BeatState

# The rise is centred on the beat, so frames that fall either side are equally early and late.
RISE_S = 0.016


class PulseSettings(EffectSettings, frozen=True, kw_only=True, tag="pulse"):
    """The whole strip jumps up on each beat and decays."""

    decay_beats: Annotated[float, Meta(ge=0.05, le=1, description="How long the light lingers")] = (
        0.4
    )


class Pulse(Effect[PulseSettings]):
    usual_palette = "sunset"
    energies = (0.6, 1.0)

    def start(self) -> None:
        self._triggers = Triggers()

    def prepare(self) -> None:
        self._colours = self.palette.blend(self.places)

    def render(self, state: BeatState) -> Colours:
        rise_beats = RISE_S * state.bpm / 60
        age = self._triggers.advance(state, lead_beats=rise_beats / 2)
        risen = min(age * self._triggers.latest.beats / rise_beats, 1)
        floor = math.exp(-1 / self.settings.decay_beats)
        return self._colours * max(risen * math.exp(-age / self.settings.decay_beats), floor)
