"""`bounce`: a ball with a tail strikes one end of the strip on each beat."""

import math
from typing import Annotated

import numpy as np
from msgspec import Meta

from beatlight.effects.base import Effect, EffectSettings
from beatlight.effects.drawing.colours import Colours
from beatlight.effects.drawing.levels import Levels, bell, lit, visible_width
from beatlight.effects.drawing.triggers import EVERY_UNEVEN_BEAT_UP_TO_BPM, Triggers
from beatlight.tracking import BeatState

# It flies this much faster at the ends, and slower in the middle, which reads as a rebound.
SPRING = 0.55
# An LED near an end is passed twice in quick succession. Where four passes would come within this
# time it stays lit in between, which looks like a splash.
FOUR_PASSES_S = 1.08
SMALLEST_SPLASH_FLIGHTS, SPLASH_EDGE_FLIGHTS = 0.05, 0.12
# On a matrix it is thrown in arcs of these heights in turn, and all of it is this much larger.
ARCS, AREA_SIZE = (1.0, 0.55, 0.8, 0.3), 2.2


class BounceSettings(EffectSettings, frozen=True, kw_only=True, tag="bounce"):
    """A ball with a tail strikes one end of the strip on each beat."""

    width: Annotated[
        float, Meta(ge=0.01, le=0.15, description="How wide the ball is, as a share of the strip")
    ] = 0.04
    tail_beats: Annotated[
        float, Meta(ge=0.05, le=0.5, description="How long its trace lingers")
    ] = 0.2


def _flown(age: float) -> float:
    """Returns how far the ball has come at this age. It is fastest at the two ends."""
    return age + SPRING * math.sin(math.tau * age) / math.tau


class Bounce(Effect[BounceSettings]):
    """Lights each LED by how long ago the ball passed it."""

    usual_palette = "neon"
    energies = (0.4, 0.9)

    def start(self) -> None:
        self._triggers = Triggers(EVERY_UNEVEN_BEAT_UP_TO_BPM)
        ages = np.linspace(0, 1, 200)
        passed = np.interp(self.places, [_flown(age) for age in ages], ages)
        self._passed_at = passed.astype(np.float32)  # the age at which a flight reaches each LED
        self._from_an_end = np.minimum(self._passed_at, 1 - self._passed_at)

    def prepare(self) -> None:
        self._colours = self.palette.blend(self.places)
        size = AREA_SIZE if self.shape.is_area else 1
        self._width = visible_width(size * self.settings.width, self.shape)
        self._fading = -1 / min(size * self.settings.tail_beats, 0.5)
        self._paths = [self._path(height) for height in ARCS]

    def _path(self, height: float) -> Levels:
        """Returns how near each LED is to an arc of this height. On a strip, all are on it."""
        room = max(float(np.ptp(self.shape.sides)) - 2 * self._width, 0)
        arc = room * (4 * height * self.places * (1 - self.places) - 0.5)
        slope = room * 4 * height * (1 - 2 * self.places)
        return bell((self.shape.sides - arc) / np.hypot(1, slope), self._width)

    def render(self, state: BeatState) -> Colours:
        age, number = self._triggers.advance(state), self._triggers.latest.number
        is_back, fading = number % 2 == 1, self._fading
        passed_at = 1 - self._passed_at if is_back else self._passed_at
        is_passed = passed_at <= age
        ball = bell(self.places - (1 - _flown(age) if is_back else _flown(age)), self._width)
        tail = np.exp(np.abs(age - passed_at) * fading) * is_passed
        path, last_path = (self._paths[(number - back) % len(ARCS)] for back in (0, 1))
        flight = np.maximum(ball, tail) * path
        before = np.exp((age + passed_at) * fading) * last_path * min(4 * (1 - age), 1)
        flight_s = self._triggers.latest.beats * 60 / state.bpm
        reach = max(FOUR_PASSES_S / 2 / flight_s - 1, SMALLEST_SPLASH_FLIGHTS)
        splash = bell(np.maximum(self._from_an_end - reach, 0), SPLASH_EDGE_FLIGHTS / 2)
        splash *= np.where(passed_at > 0.5, is_passed * path, ~is_passed * last_path)
        return lit(self._colours, np.maximum(np.maximum(flight, before), splash))
