"""`vu`: the input level as a bar, for setting the microphone's gain."""

import math
from typing import Annotated

import numpy as np
from msgspec import Meta

from beatlight.effects.base import Effect, EffectSettings
from beatlight.effects.drawing.colours import Colours, rgb
from beatlight.effects.drawing.envelope import PeakHold
from beatlight.effects.drawing.levels import lit
from beatlight.lights.shapes import Lamps
from beatlight.tracking import BeatState

FALL_DB_PER_S = 70.0
SOFT_EDGE = 0.02
# The unlit part of the scale shows faintly, so that silence does not look like a dead strip.
UNLIT = 0.14
CLIPPING_SHARE, CLIPPING_HOLD_S = 0.1, 1.0


class VuSettings(EffectSettings, frozen=True, kw_only=True, tag="vu"):
    """The input level as a bar, with or without a beat. Its tip turns white on clipping."""

    range_db: Annotated[
        float, Meta(ge=20, le=90, description="How far under full scale the bar is empty")
    ] = 60


class Vu(Effect[VuSettings]):
    """Draws a bar as high as the level, with a white tip after clipping."""

    usual_palette = "traffic"
    needs_beat, is_meter = False, True

    def start(self) -> None:
        self._level_db = PeakHold(FALL_DB_PER_S)
        self._clipped_s = -math.inf

    def prepare(self) -> None:
        self._colours = self.palette.blend(self.shape.heights)
        self._tip = self.shape.heights >= (1 - CLIPPING_SHARE) * self.shape.heights.max()

    def render(self, state: BeatState) -> Colours:
        level_db = self._level_db.follow(state.level_db, state.time).item()
        edge = max(SOFT_EDGE, 1 / self.shape.leds_across)
        height = (1 + level_db / self.settings.range_db) * (1 + edge)
        colours = lit(self._colours, np.clip((height - self.shape.heights) / edge, UNLIT, 1))
        if isinstance(self.shape, Lamps) and self.leds == 1:  # it shows the tip of the bar
            tip = np.clip([1 + level_db / self.settings.range_db], UNLIT, 1)
            colours = lit(self.palette.at(tip), tip)
        if state.clipping:
            self._clipped_s = state.time
        if state.time - self._clipped_s < CLIPPING_HOLD_S:
            colours[self._tip] = rgb("white")
        return colours
