"""`spectrum`: the sound from bass at the first LED to treble at the last."""

from typing import Annotated

import numpy as np
from msgspec import Meta

from beatlight.effects.base import Effect, EffectSettings
from beatlight.effects.drawing.colours import Colours
from beatlight.effects.drawing.envelope import PeakHold
from beatlight.effects.drawing.levels import bell, lit
from beatlight.tracking import BeatState
from beatlight.tracking.bands import BAND_CENTRES_HZ

MOST_COLUMNS = 24
# The scale follows the loudest column, but not so far down that hiss would light the strip.
LOWEST_TOP_DB = -60.0
TOP_FALL_DB_PER_S = 2.0
FALL_PER_S = 2.5
BAR_EDGE = 0.12  # of the height of a matrix


class SpectrumSettings(EffectSettings, frozen=True, kw_only=True, tag="spectrum"):
    """What the microphone hears, from bass to treble. It shows with or without a beat."""

    range_db: Annotated[
        float, Meta(ge=10, le=60, description="How far under the loudest sound it goes dark")
    ] = 30


class Spectrum(Effect[SpectrumSettings]):
    """Sums the bands into columns, and shows each against the loudest."""

    usual_palette = "rainbow"
    needs_beat, is_meter = False, True

    def start(self) -> None:
        octaves = np.log2(BAND_CENTRES_HZ / BAND_CENTRES_HZ[0]).astype(np.float32)
        self._centres = np.linspace(
            0, 1, min(self.shape.leds_across, MOST_COLUMNS), dtype=np.float32
        )
        width = 0.5 / len(self._centres)
        self._to_columns = bell(self._centres[:, None] - octaves / octaves[-1], width)
        self._top_db, self._columns = PeakHold(TOP_FALL_DB_PER_S), PeakHold(FALL_PER_S)

    def prepare(self) -> None:
        self._across = self.shape.widths if self.shape.is_area else self.places
        self._colours = self.palette.blend(self._across)

    def render(self, state: BeatState) -> Colours:
        columns_db = 10 * np.log10(self._to_columns.dot(np.square(state.bands())) + 1e-16)
        top_db = self._top_db.follow(max(columns_db.max(), LOWEST_TOP_DB), state.time)
        heights = np.maximum(1 + (columns_db - top_db) / self.settings.range_db, 0)
        levels = np.interp(self._across, self._centres, self._columns.follow(heights, state.time))
        if self.shape.is_area:  # each column is a bar
            levels = np.clip((levels * (1 + BAR_EDGE) - self.shape.heights) / BAR_EDGE, 0, 1)
        return lit(self._colours, levels.astype(np.float32))
