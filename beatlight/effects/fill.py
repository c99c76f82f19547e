"""`fill`: the light climbs a step on each beat, is full on the last, and starts again."""

import math
from typing import Annotated

import numpy as np
from msgspec import Meta

from beatlight.effects.base import Effect, EffectSettings
from beatlight.effects.drawing.colours import Colours
from beatlight.effects.drawing.levels import Levels, bell, lit, softened
from beatlight.effects.drawing.triggers import EVERY_UNEVEN_BEAT_UP_TO_BPM, Triggers
from beatlight.tracking import BeatState

CLIMB_TRIGGERS, DRAIN_TRIGGERS = 0.3, 0.7
SETTLING_TRIGGERS = 0.6
# On a matrix the steps are waves of this height, as a share of one step.
WAVE = 0.3


class FillSettings(EffectSettings, frozen=True, kw_only=True, tag="fill"):
    """The light climbs a step on each beat, is full on the bar's last, and starts again."""

    settled: Annotated[
        float, Meta(ge=0.2, le=1, description="How bright the steps under the newest stay")
    ] = 0.7


class Fill(Effect[FillSettings]):
    """Lights each LED from the moment in the bar at which the rising level reaches it."""

    usual_palette = "sunset"
    energies = (0.3, 0.9)

    def start(self) -> None:
        self._triggers = Triggers(EVERY_UNEVEN_BEAT_UP_TO_BPM)
        self._drawn: dict[tuple[int, int], tuple[Levels, Colours]] = {}

    def prepare(self) -> None:
        self._drawn.clear()

    def render(self, state: BeatState) -> Colours:
        age, trigger = self._triggers.advance(state), self._triggers.latest
        steps = max(state.meter // trigger.beats, 1)
        into_bar = min(max(trigger.position - 1, 0) // trigger.beats, steps - 1) + age
        colours, risen = self._bar(trigger.bar, steps, into_bar)
        if into_bar < DRAIN_TRIGGERS:
            draining = softened(2 - self.shape.heights - into_bar * (2 / DRAIN_TRIGGERS))
            before, _ = self._bar(trigger.bar - 1, steps, steps + into_bar)
            colours += lit(before, draining * (1 - risen))
        return colours

    def _bar(self, bar: int, steps: int, into_bar: float) -> tuple[Colours, Levels]:
        """Returns one bar's light, and how much of each LED it has covered."""
        key = (bar % 2, steps)
        if key not in self._drawn:
            self._drawn[key] = self._steps(*key)
        reached_at, colours = self._drawn[key]
        since, settled = into_bar - reached_at, self.settings.settled
        risen = np.minimum(np.maximum(since * (5 / CLIMB_TRIGGERS), 0), 1)
        levels = risen * (settled + (1 - settled) * bell(since, SETTLING_TRIGGERS))
        return lit(colours, levels), risen

    def _steps(self, parity: int, steps: int) -> tuple[Levels, Colours]:
        """Returns when in the bar each LED is reached, and its colour in even or odd bars."""
        heights = self.shape.heights * steps
        if self.shape.is_area:
            waves = np.sin(math.tau * (self.shape.widths * 1.25 + parity / 2) + 1.5 * heights)
            heights = heights + WAVE * waves * np.sin(math.pi * self.shape.heights) ** 2
        step, within = np.divmod(np.clip(heights, 0, steps - 1e-4), 1)
        hues = step / max(steps - 1, 1)
        # Each step is brightest at its top, so that they can be told apart in one colour too.
        colours = lit(self.palette.vivid(1 - hues if parity else hues), 0.6 + 0.4 * within)
        return step + CLIMB_TRIGGERS * 0.8 * within**2, colours
