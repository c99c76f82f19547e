"""One effect, played at the pace and the brightness that the music asks for."""

import math
from functools import lru_cache

import numpy as np
from msgspec.structs import replace

from beatlight.effects import SINGLE_EFFECTS
from beatlight.effects.base import EffectSettings
from beatlight.effects.drawing.colours import Colours
from beatlight.lights.shapes import Shape
from beatlight.tracking import BeatState
from beatlight.tracking.half_rate import Half
from beatlight.tracking.state import Count

# Slower music is slow enough.
HALVED_FROM_BPM = 96
# An effect's light is measured at these moments of two bars, which fall on every part of a beat.
REHEARSED_BEATS = [4 + 0.618 * number for number in range(13)]
# Behind a sparse effect, a wash makes up the light. Up to this level the effect stands out.
BRIGHTEST_WASH = 0.42
# It sinks this far through each beat, so that it moves with the music.
WASH_SWING = 0.3


def _counted(state: BeatState, beats: float, bpm: float) -> BeatState:
    """`beats` after a downbeat."""
    meter = state.meter
    places = [(math.floor(beats) + offset) % meter for offset in (-1, 0, 1)]
    before, now, after = (Count(n + 1, Half(n if meter == 3 else n % 2)) for n in places)
    return replace(state, beats=beats, bpm=bpm, counts=(before, now, after))


def _light(colours: Colours) -> float:
    return float(np.vdot(colours, colours)) / colours.size


@lru_cache(maxsize=256)
def _usual_light(settings: EffectSettings, shape: Shape) -> float:
    """Some effects fill the strip and some are a few sparks, so each is tried out once."""
    effect = SINGLE_EFFECTS[type(settings)](settings, shape)
    states = (BeatState(time=beats / 2, locked=True, level_db=-20) for beats in REHEARSED_BEATS)
    lights = [_light(effect.render(_counted(state, 2 * state.time, 120))) for state in states]
    return sum(lights) / len(lights) + 1e-6


class Look:
    def __init__(self, settings: EffectSettings, shape: Shape, slow_from: int | None) -> None:
        """From the downbeat `slow_from`, if there is one, it plays at half speed."""
        self._effect = SINGLE_EFFECTS[type(settings)](settings, shape)
        self._usual_light, self._slow_from = _usual_light(settings, shape), slow_from
        self.wash = self._effect.palette.blend(1 - shape.places)
        self._wash_light = _light(self.wash) + 1e-6

    def render(self, state: BeatState, light: float) -> Colours:
        """`light` is the mean that is wanted."""
        if self._slow_from is not None:
            state = _counted(state, (state.beats - self._slow_from) / 2, state.bpm / 2)
        colours, lack = self._effect.render(state), light - self._usual_light
        if lack <= 0:
            return colours * math.sqrt(light / self._usual_light)
        swell = 1 + WASH_SWING / 2 * math.cos(math.tau * state.phase)
        level = min(math.sqrt(lack / self._wash_light), BRIGHTEST_WASH) * swell
        return np.asarray(np.maximum(colours, self.wash * level))
