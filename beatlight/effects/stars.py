"""`stars`: a few stars come out on each beat, and fade slowly into a night sky."""

from typing import Annotated

import numpy as np
from msgspec import Meta

from beatlight.effects.base import Effect, EffectSettings
from beatlight.effects.drawing.colours import Colours, whitened
from beatlight.effects.drawing.levels import lit, softened
from beatlight.effects.drawing.specks import Specks, chances
from beatlight.effects.drawing.triggers import Triggers
from beatlight.tracking import BeatState

# Each star has its own wait, from this many triggers to twice as many, so no pattern comes again.
SHORTEST_WAIT = 9
AREA_WAITS = 3  # an area has more stars in sight, so each waits this much longer
RISE_TRIGGERS = 0.16  # centred on the beat
SKY_LEVEL = 0.15
WHITEST = 0.5


class StarsSettings(EffectSettings, frozen=True, kw_only=True, tag="stars"):
    """A few stars come out on each beat, and fade slowly into a night sky."""

    fade_beats: Annotated[float, Meta(ge=1, le=8, description="How long a star shines")] = 4


class Stars(Effect[StarsSettings]):
    """Gives each star its own number of beats to wait, and fades it from its turn."""

    usual_palette = "sunset"
    energies = (0.0, 0.35)

    def start(self) -> None:
        self._triggers = Triggers()
        specks = Specks(self.shape)
        waits, starts, sizes, self._hues = chances(4, 4, specks.count)[:, specks.of_leds]
        self._waits = np.floor(
            SHORTEST_WAIT * (1 + waits) * (AREA_WAITS if self.shape.is_area else 1)
        ).astype(int)
        self._starts = (starts * self._waits).astype(int)
        self._heat, self._levels = WHITEST * sizes**2, specks.levels * (0.55 + 0.45 * sizes)

    def prepare(self) -> None:
        self._colours = lit(whitened(self.palette.vivid(self._hues), self._heat), self._levels)
        self._sky = lit(self.palette.nth(-1), SKY_LEVEL * (1.2 - 0.5 * self.shape.heights))

    def render(self, state: BeatState) -> Colours:
        age = self._triggers.advance(state, lead_beats=RISE_TRIGGERS / 2)
        since = ((self._triggers.latest.number - self._starts) % self._waits).astype(np.float32)
        since += age
        fading = np.maximum(1 - since / self.settings.fade_beats, 0)
        levels = softened(since / RISE_TRIGGERS) * fading
        return self._sky + lit(self._colours - self._sky, levels)
