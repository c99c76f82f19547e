"""`bounce`: a ball with a tail strikes one end of the strip on each beat."""

import math
from typing import Annotated

import numpy as np
from msgspec import Meta

from beatlight.effects.base import Effect, EffectSettings
from beatlight.effects.drawing.colours import Colours
from beatlight.effects.drawing.levels import bell, lit, visible_width
from beatlight.effects.drawing.triggers import EVERY_UNEVEN_BEAT_UP_TO_BPM, Triggers
from beatlight.tracking import BeatState

# It flies this much faster at the ends, and slower in the middle, which reads as a rebound.
SPRING = 0.55
# An LED near an end is passed twice in quick succession. Where four passes would come within this
# time it stays lit in between, which looks like a splash.
FOUR_PASSES_S = 1.08
SMALLEST_SPLASH_FLIGHTS, SPLASH_EDGE_FLIGHTS = 0.05, 0.12


class BounceSettings(EffectSettings, frozen=True, kw_only=True, tag="bounce"):
    """A ball with a tail strikes one end of the strip on each beat."""

    width: Annotated[
        float, Meta(ge=0.01, le=0.15, description="How wide the ball is, as a share of the strip")
    ] = 0.04
    tail_beats: Annotated[
        float, Meta(ge=0.05, le=0.5, description="How long its trace lingers")
    ] = 0.2


def _flown(age: float) -> float:
    return age + SPRING * math.sin(math.tau * age) / math.tau


class Bounce(Effect[BounceSettings]):
    usual_palette = "neon"
    energies = (0.4, 0.9)

    def start(self) -> None:
        self._triggers = Triggers(EVERY_UNEVEN_BEAT_UP_TO_BPM)
        ages = np.linspace(0, 1, 200)
        passed = np.interp(self.places, [_flown(age) for age in ages], ages)
        self._passed_at = passed.astype(np.float32)  # the age at which a flight reaches each LED
        self._from_an_end = np.minimum(self._passed_at, 1 - self._passed_at)
        self._is_far = self._passed_at > 0.5

    def prepare(self) -> None:
        self._colours = self.palette.blend(self.places)

    def render(self, state: BeatState) -> Colours:
        age = self._triggers.advance(state)
        since = age - self._passed_at
        is_passed = since >= 0
        since = np.where(is_passed, since, age + self._passed_at)  # else, on the flight before
        tail = np.exp(since * (-1 / self.settings.tail_beats))
        flight_s = self._triggers.latest.beats * 60 / state.bpm
        reach = max(FOUR_PASSES_S / 2 / flight_s - 1, SMALLEST_SPLASH_FLIGHTS)
        splash = bell(np.maximum(self._from_an_end - reach, 0), SPLASH_EDGE_FLIGHTS / 2)
        ball = bell(self.places - _flown(age), visible_width(self.settings.width, self.shape))
        levels = np.maximum(np.maximum(ball, tail), splash * (is_passed == self._is_far))
        return lit(self._colours, levels[::-1] if self._triggers.latest.number % 2 else levels)
