"""`ripple`: a ring spreads from the centre on each beat, and further on the downbeat."""

import math
from typing import Annotated

import numpy as np
from msgspec import Meta

from beatlight.effects.base import Effect, EffectSettings
from beatlight.effects.drawing.colours import Colours
from beatlight.effects.drawing.levels import bell, eased, lit, visible_width
from beatlight.effects.drawing.triggers import RISE_S, Triggers
from beatlight.tracking import BeatState

# A ring lasts until the trigger after next, slowing all the way like one on water.
LIFE_TRIGGERS = 2
SLOWING_TRIGGERS = 0.6
# An LED at a ring's last radius brightens late, which is close to the next rise. So at a fast tempo
# rings spread sooner, leaving this much of the slack, and the pace is halved early.
SPARE_SLACK, EVERY_BEAT_UP_TO_BPM = 0.3, 141
DOWNBEAT_REACH, DOWNBEAT_WIDTHS = 1.15, 1.7


class RippleSettings(EffectSettings, frozen=True, kw_only=True, tag="ripple"):
    """A ring spreads from the centre on each beat, and to both ends on the downbeat."""

    width: Annotated[
        float, Meta(ge=0.01, le=0.15, description="How wide a ring is, as a share of the strip")
    ] = 0.04
    reach: Annotated[
        float, Meta(ge=0.2, le=0.9, description="How far the other beats' rings get")
    ] = 0.6


class Ripple(Effect[RippleSettings]):
    """Draws the latest beat's ring and the one before, each slowing as it grows."""

    usual_palette = "ocean"
    energies = (0.0, 0.6)

    def start(self) -> None:
        self._triggers = Triggers(EVERY_BEAT_UP_TO_BPM)
        self._radii = self.shape.radii

    def prepare(self) -> None:
        self._colours = self.palette.blend(2 * self._radii)

    def render(self, state: BeatState) -> Colours:
        rise_beats = RISE_S * state.bpm / 60
        self._triggers.advance(state, lead_beats=rise_beats / 2)
        slowing = min(max(self._triggers.slack(state) - SPARE_SLACK, SPARE_SLACK), SLOWING_TRIGGERS)
        levels = np.zeros(self.leds, np.float32)
        for trigger in self._triggers.before, self._triggers.latest:
            age = trigger.age(state.beats + rise_beats / 2)
            reach, width = self.settings.reach, self.settings.width
            if trigger.is_downbeat:
                reach, width = DOWNBEAT_REACH, width * DOWNBEAT_WIDTHS
            radius = -0.5 * reach * math.expm1(-age / slowing)
            level = min(age * trigger.beats / rise_beats, 1) * eased(1 - age / LIFE_TRIGGERS)
            ring = bell(self._radii - radius, visible_width(width, self.shape))
            np.maximum(levels, ring * level, out=levels)
        return lit(self._colours, levels)
