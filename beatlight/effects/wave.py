"""`wave`: a crest with a red and a blue edge leaves LED 0 on every second beat."""

from typing import Annotated

import numpy as np
from msgspec import Meta

from beatlight.effects.base import Colours, Effect, EffectSettings
from beatlight.tracking import BeatState

RED_AND_BLUE = np.array([[1, 0, 0], [0, 0, 1]], np.float32)
# A narrower crest would blink from LED to LED on a short strip.
NARROWEST_LEDS = 0.8
# Beyond this many widths from its crest a wave is dark.
REACH_WIDTHS = 3.5


class WaveSettings(EffectSettings, frozen=True, kw_only=True, tag="wave"):
    """A crest with two coloured edges runs down the strip on every second beat."""

    width: Annotated[
        float, Meta(ge=0.01, le=0.25, description="Of the crest, as a share of the strip")
    ] = 0.1
    shift: Annotated[float, Meta(ge=-0.2, le=0.2, description="Of each colour from the crest")] = (
        0.04
    )
    travel_beats: Annotated[
        float, Meta(ge=1, le=2, description="From the first LED to the last")
    ] = 1


class Wave(Effect[WaveSettings]):
    def render(self, state: BeatState) -> Colours:
        settings = self.settings
        width = max(settings.width, NARROWEST_LEDS / self.leds)
        reach = REACH_WIDTHS * width + abs(settings.shift)
        edges = np.zeros((self.leds, 2), np.float32)
        # The wave before may still be running out, and the next may already be coming in.
        for start in {offset - count.half for offset, count in enumerate(state.counts, -1)}:
            crest = (state.phase - start) / settings.travel_beats
            if -reach < crest < 1 + reach:
                peaks = np.array([crest + settings.shift, crest - settings.shift], np.float32)
                distances = (self.places[:, None] - peaks) / width
                np.maximum(edges, np.exp(-0.5 * distances * distances), out=edges)
        return edges @ RED_AND_BLUE
