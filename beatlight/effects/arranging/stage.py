"""The one picture that the lights with a place share, and the one figure that such lamps do."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from beatlight.effects.arranging.idle_fade import IdleFade
from beatlight.effects.arranging.layout import SegmentSettings, auto_gain, new_fade
from beatlight.effects.base import EffectSettings
from beatlight.lights import StripSettings
from beatlight.lights.placing import Place, shared_shape
from beatlight.lights.segments import lay_out
from beatlight.lights.shapes import Points, Shape, lamps_at
from beatlight.lights.view import Hanging

Placed = tuple[StripSettings, Sequence[SegmentSettings], Place | None]


class Part(NamedTuple):
    """A chain's part of the stage: its own `leds` show the stage's `picks`."""

    leds: NDArray[np.intp]
    picks: NDArray[np.intp]


def _positions(chain: Placed, of_lamps: bool) -> Points:
    """Returns where each LED is in the room, or NaN for one that is not on the stage."""
    strip, segments, _ = chain
    positions = Hanging("", *chain).positions()
    for segment, run in zip(segments, lay_out(segments, strip), strict=False):
        if segment.effect or segment.are_lamps != of_lamps:
            positions[run.start : run.start + run.leds] = np.nan
    return positions


def _shared_lamps(lights: Sequence[Points]) -> tuple[Shape, list[NDArray[np.intp]]]:
    shape, picks = lamps_at(np.concatenate(lights) * (1, -1))
    return shape, np.split(picks, np.cumsum([len(light) for light in lights])[:-1])


class Stage:
    """Draws the show's effect once, on the positions of every placed LED, or of every lamp."""

    def __init__(self, of_lamps: bool) -> None:
        self._of_lamps = of_lamps
        self.fade: IdleFade | None = None  # None while no light has a place
        self.parts: list[Part | None] = []  # one for each chain
        self._shape: Shape | None = None
        self._hung: object = None

    def configure(
        self,
        effect: EffectSettings,
        idle: EffectSettings,
        chains: Sequence[Placed],
        like: Sequence[IdleFade],
    ) -> None:
        """Sets what to draw. The effect carries on, or falls in with the same one among `like`."""
        hung = [place and (strip.leds, segments, place) for strip, segments, place in chains]
        if hung != self._hung:
            self._hung = hung
            self._hang(chains)
        if self._shape is None:
            self.fade = None
            return
        gains = np.ones((self._shape.leds, 1), np.float32)
        for (strip, _, _), part in zip(chains, self.parts, strict=True):
            if part:
                gains[part.picks] = auto_gain(strip)
        self.fade = self.fade or new_fade(effect, idle, self._shape, like)
        self.fade.configure(effect, idle, self._shape, gains)

    def _hang(self, chains: Sequence[Placed]) -> None:
        positions = [_positions(chain, self._of_lamps) for chain in chains]
        used = [np.flatnonzero(~np.isnan(each[:, 0])) for each in positions]
        placed = [each[leds] for each, leds in zip(positions, used, strict=True) if len(leds)]
        share = _shared_lamps if self._of_lamps else shared_shape
        self._shape, picks = share(placed) if placed else (None, [])
        self.parts = [Part(leds, picks.pop(0)) if len(leds) else None for leds in used]
