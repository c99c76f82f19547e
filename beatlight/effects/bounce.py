"""`bounce`: a ball with a tail strikes one end of the strip on each beat."""

import math
from typing import Annotated

import numpy as np
from msgspec import Meta

from beatlight.effects.base import Effect, EffectSettings
from beatlight.effects.colours import Colours
from beatlight.effects.shapes import bell, lit, visible_width
from beatlight.effects.strokes import Strokes
from beatlight.tracking import BeatState

# LEDs near an end are passed twice in quick succession, so the pace halves sooner than usual.
EVERY_BEAT_UP_TO_BPM = 153
# It flies this much faster at the ends, and slower in the middle, which reads as a rebound.
SPRING = 0.55
# On impact it spreads to this many times its size, for about this share of a flight.
SPLASH_SIZES, SPLASH_FLIGHTS = 2.4, 0.12


class BounceSettings(EffectSettings, frozen=True, kw_only=True, tag="bounce"):
    """A ball with a tail strikes one end of the strip on each beat."""

    width: Annotated[
        float, Meta(ge=0.01, le=0.15, description="Of the ball, as a share of the strip")
    ] = 0.04
    tail_beats: Annotated[
        float, Meta(ge=0.05, le=0.5, description="How long its trace lingers")
    ] = 0.2


def _flown(age: float) -> float:
    return age + SPRING * math.sin(math.tau * age) / math.tau


class Bounce(Effect[BounceSettings]):
    usual_palette = "neon"

    def start(self) -> None:
        self._strokes = Strokes(EVERY_BEAT_UP_TO_BPM)
        ages = np.linspace(0, 1, 200)
        passed = np.interp(self.places, [_flown(age) for age in ages], ages)
        self._passed_at = passed.astype(np.float32)  # the age at which a flight reaches each LED

    def prepare(self) -> None:
        self._colours = self.palette.blend(self.places)

    def render(self, state: BeatState) -> Colours:
        age = self._strokes.advance(state)
        since = age - self._passed_at
        since = np.where(since >= 0, since, age + self._passed_at)  # else, on the flight before
        tail = np.exp(since * (-1 / self.settings.tail_beats))
        splash = math.exp(-min(age, 4 * (1 - age)) / SPLASH_FLIGHTS)
        width = visible_width(self.settings.width * (1 + (SPLASH_SIZES - 1) * splash), self.leds)
        levels = np.maximum(bell(self.places - _flown(age), width), tail)
        return lit(self._colours, levels[::-1] if self._strokes.latest.number % 2 else levels)
