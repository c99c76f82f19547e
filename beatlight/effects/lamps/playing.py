"""Plays an effect's figure: a lamp jumps up on its beat, holds its colour, and sinks to rest."""

import numpy as np

from beatlight.effects import SINGLE_EFFECTS
from beatlight.effects.base import Effect, EffectSettings
from beatlight.effects.drawing.colours import Colours
from beatlight.effects.drawing.levels import Levels, lit, softened
from beatlight.effects.drawing.triggers import RISE_S, Triggers
from beatlight.effects.lamps.figures import Turn, figure_of
from beatlight.tracking import BeatState

# A lamp stays at its peak for this share of its fall, so that a slow one gets there too.
HOLD = 0.15
# A lamp is at rest before it is struck again, and with few lamps that is soon.
LONGEST_FALL_PER_LAMP = 0.9


class OnLamps(Effect[EffectSettings]):
    """Stands in for any effect that has a figure. Lamps rise only on a beat, all at one moment."""

    def start(self) -> None:
        self._triggers = Triggers()
        self._struck_beat: int | None = None
        self._peaks = np.zeros(self.leds)
        self._turns_ago = np.zeros(self.leds)  # from each lamp's strike to the latest turn
        self._colours: Colours | None = None

    @property
    def usual_palette(self) -> str:  # type: ignore[override]
        return SINGLE_EFFECTS[type(self.settings)].usual_palette

    def prepare(self) -> None:
        figure = figure_of(self.settings)
        assert figure
        self._figure = figure
        self._fall_turns = min(figure.fall_turns, LONGEST_FALL_PER_LAMP * self.leds)

    def render(self, state: BeatState) -> Colours:
        # The frame that is nearest to the beat is the first to show it.
        age = self._triggers.advance(state, lead_beats=RISE_S / 2 * state.bpm / 60)
        if self._triggers.latest.beat != self._struck_beat:
            self._strike(state.meter)
        assert self._colours is not None
        return lit(self._colours, self._levels(age))

    def _levels(self, age: float) -> Levels:
        fallen = ((self._turns_ago + age) / self._fall_turns - HOLD) / (1 - HOLD)
        rest = self._figure.rest
        return rest + np.maximum(self._peaks - rest, 0) * softened(1 - fallen)

    def _strike(self, meter: int) -> None:
        """Asks the figure which lamps this beat strikes, and sets their peaks and colours."""
        trigger = self._triggers.latest
        steps = max(meter // trigger.beats, 1)
        step = min(max(trigger.position - 1, 0) // trigger.beats, steps - 1)
        turn = Turn(trigger.number, trigger.bar, step, steps, np.arange(self.leds), self.palette)
        strengths, colours = self._figure.strike(turn)
        is_struck = strengths > 0
        self._peaks = np.where(is_struck, np.maximum(strengths, self._levels(1)), self._peaks)
        self._turns_ago = np.where(is_struck, 0, self._turns_ago + 1)
        if self._colours is not None:
            colours = np.where(is_struck[:, None], colours, self._colours)
        self._colours, self._struck_beat = colours, trigger.beat
