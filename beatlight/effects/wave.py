"""`wave`: a crest with a red and a blue edge leaves LED 0 on every second beat."""

from typing import Annotated

import numpy as np
from msgspec import Meta

from beatlight.effects.base import Effect, EffectSettings
from beatlight.effects.drawing.colours import Colours
from beatlight.effects.drawing.levels import REACH_WIDTHS, Levels, Sliding, bell, lit, visible_width
from beatlight.tracking import BeatState


class WaveSettings(EffectSettings, frozen=True, kw_only=True, tag="wave"):
    """A crest with two coloured edges runs down the strip on every second beat."""

    width: Annotated[
        float, Meta(ge=0.01, le=0.25, description="How wide the crest is, as a share of the strip")
    ] = 0.1
    shift: Annotated[
        float,
        Meta(ge=-0.2, le=0.2, description="How far each colour lies from the middle of the crest"),
    ] = 0.04
    travel_beats: Annotated[
        float, Meta(ge=1, le=2, description="How many beats it takes to run the strip")
    ] = 1


class Wave(Effect[WaveSettings]):
    """Draws the wave once, and slides it along by the phase of the two-beat cycle."""

    energies = (0.2, 0.7)

    def prepare(self) -> None:
        width, shift = visible_width(self.settings.width, self.shape), self.settings.shift

        def draw(distances: Levels) -> Colours:
            front = lit(self.palette.nth(0), bell(distances - shift, width))
            return np.maximum(front, lit(self.palette.nth(-1), bell(distances + shift, width)))

        self._reach = REACH_WIDTHS * width + abs(shift)
        self._wave = Sliding(draw, self.shape, self._reach)
        self._dark = np.zeros((self.leds, 3), np.float32)

    def render(self, state: BeatState) -> Colours:
        colours = self._dark
        # The wave before may still be running out, and the next may already be coming in.
        for start in {offset - count.half for offset, count in enumerate(state.counts, -1)}:
            crest = (state.phase - start) / self.settings.travel_beats
            if -self._reach < crest < 1 + self._reach:
                wave = self._wave.at(crest)
                colours = wave if colours is self._dark else np.maximum(colours, wave)
        return colours
