"""`chase`: blocks of light take a step each beat, and a new colour each bar."""

import math
from typing import Annotated

import numpy as np
from msgspec import Meta

from beatlight.effects.base import Effect, EffectSettings
from beatlight.effects.drawing.colours import Colours
from beatlight.effects.drawing.levels import Levels, Sliding, eased
from beatlight.effects.drawing.triggers import Triggers
from beatlight.tracking import BeatState

# One place in four is lit, so an LED lights once in four beats and no tempo is too fast.
PLACES = 4
# The place that a block has just left keeps this much light.
TRAIL = 0.3
SOFT_EDGE_PLACES = 0.15
# With harder edges a short strip's light as a whole would dip between one LED and the next.
LINE_EDGE_LEDS, AREA_EDGE_LEDS = 0.75, 0.5
CLOSEST_ARROWS_LEDS = 7  # any closer, and they look like a chessboard


class ChaseSettings(EffectSettings, frozen=True, kw_only=True, tag="chase"):
    """Blocks of light take a step each beat, and a new colour each bar."""

    blocks: Annotated[int, Meta(ge=1, le=24, description="How many are lit at once")] = 3
    step_beats: Annotated[float, Meta(ge=0.05, le=1, description="How long a step takes")] = 0.2


class Chase(Effect[ChaseSettings]):
    """Draws the row of blocks once, and slides it along by one place a beat."""

    usual_palette = "sunset"
    energies = (0.4, 0.8)

    def start(self) -> None:
        self._triggers = Triggers(every_beat_up_to_bpm=math.inf)

    def prepare(self) -> None:
        """Draws as many blocks as fit. On an area they are arrowheads."""
        leds, arrows, shortest_leds = self.shape.leds_across, None, PLACES
        if self.shape.is_area:  # the sides lag behind the middle, which makes arrowheads
            arrows = self.places + np.abs(self.shape.sides)
            leds, arrows = round(leds * arrows.max()), arrows / arrows.max()
            shortest_leds = CLOSEST_ARROWS_LEDS
        blocks = min(self.settings.blocks, max(leds // shortest_leds, 1))
        place_leds = leds / (blocks * PLACES)
        self._place_width = place_leds / max(leds - 1, 1)
        edge_leds = AREA_EDGE_LEDS if self.shape.is_area else LINE_EDGE_LEDS
        edge = min(max(SOFT_EDGE_PLACES, edge_leds / place_leds), 0.5)
        outline = [-1.5, -edge, edge, 1 - edge, 1 + edge], [0, TRAIL, 1, 1, 0]

        def draw(distances: Levels) -> Colours:
            places = distances / self._place_width + 0.5 / place_leds
            levels = np.interp(places, *outline, period=PLACES).astype(np.float32)
            return levels[:, None]

        self._blocks = Sliding(draw, self.shape, PLACES * self._place_width, arrows)

    def render(self, state: BeatState) -> Colours:
        triggers, step_beats = self._triggers, self.settings.step_beats
        # Half of the step comes before the beat, so that it is at its fastest on the beat.
        taken = eased(triggers.advance(state, lead_beats=step_beats / 2) / step_beats)
        place = (triggers.before.number + taken) % PLACES
        old, new = self.palette.nth(triggers.before.bar), self.palette.nth(triggers.latest.bar)
        return self._blocks.at(place * self._place_width) * (old + (new - old) * taken)
