"""`wipe`: each beat sweeps a new colour over the last, from another side."""

from typing import Annotated

import numpy as np
from msgspec import Meta

from beatlight.effects.base import Effect, EffectSettings
from beatlight.effects.drawing.colours import Colours
from beatlight.effects.drawing.levels import Levels, bell, lit, visible_width
from beatlight.effects.drawing.triggers import EVERY_UNEVEN_BEAT_UP_TO_BPM, Triggers
from beatlight.lights.shapes import Shape
from beatlight.tracking import BeatState

# The colour settles to this level behind the bright edge, over this share of a trigger.
SETTLED, SETTLING_TRIGGERS = 0.3, 0.5
# On its way a sweep takes on this much of the palette's next colour.
TINT = 0.5
SLACK_USED = 0.8  # the rest is for the whole strip's light, which rises a little later
EDGE = 0.08  # of the way across


class WipeSettings(EffectSettings, frozen=True, kw_only=True, tag="wipe"):
    """Each beat sweeps a new colour over the last, from another side."""

    sweep_beats: Annotated[
        float, Meta(ge=0.3, le=0.9, description="How long a sweep takes, if the tempo allows")
    ] = 0.6


def _ways(shape: Shape) -> list[Levels]:
    """Returns, for each kind of sweep, when it reaches each LED, from 0 to 1."""
    ways = [shape.places, -shape.places, shape.radii, -shape.radii]
    if shape.is_area:
        x, y = shape.x, shape.y
        ways = [x, -y, -x, y, x + y, x - y, abs(x) + abs(y), shape.turns]
    return [(way - way.min()) / (np.ptp(way) or 1) for way in ways]


class Wipe(Effect[WipeSettings]):
    """Gives each LED the new colour from the moment at which the sweep reaches it."""

    usual_palette = "rainbow"
    energies = (0.6, 1.0)

    def start(self) -> None:
        self._triggers = Triggers(EVERY_UNEVEN_BEAT_UP_TO_BPM)
        # It sets off fast, so that the beat is seen at once.
        self._ways = [0.5 * way * (1 + way) for way in _ways(self.shape)]

    def render(self, state: BeatState) -> Colours:
        age, number = self._triggers.advance(state), self._triggers.latest.number
        sweep = min(self.settings.sweep_beats, SLACK_USED * self._triggers.slack(state))
        edge = min(visible_width(EDGE, self.shape), 0.2) * sweep
        since, since_before = (
            age + back - self._ways[(number - back) % len(self._ways)] * (sweep - edge)
            for back in (0, 1)
        )
        covered = np.minimum(np.maximum(since / edge, 0), 1)
        new = lit(self._colour(number), self._settling(since) * covered)
        return new + lit(self._colour(number - 1), self._settling(since_before) * (1 - covered))

    def _colour(self, number: int) -> Colours:
        # Every second one where that gets round them all, since neighbours are much alike.
        count = len(self.palette.colours)
        index = number * (1 + count % 2) % count
        own = self.palette.nth(index)
        tint = self.palette.nth(index + 1 if index + 1 < count else index - 1)
        return own + lit(tint - own, TINT * self._ways[number % len(self._ways)])

    @staticmethod
    def _settling(since: Levels) -> Levels:
        return SETTLED + (1 - SETTLED) * bell(since, SETTLING_TRIGGERS)
