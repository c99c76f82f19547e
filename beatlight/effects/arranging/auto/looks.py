"""One effect, played at the pace and the brightness that the music asks for."""

import math
from functools import lru_cache

import numpy as np
from msgspec.structs import replace

from beatlight.effects import SINGLE_EFFECTS, effect_for
from beatlight.effects.base import EffectSettings
from beatlight.effects.drawing.colours import Colours
from beatlight.effects.drawing.levels import lit
from beatlight.lights.shapes import Lamps, Shape
from beatlight.tracking import BeatState
from beatlight.tracking.half_rate import Half
from beatlight.tracking.state import Count

# An effect's light is measured at these moments of two bars, which fall on every part of a beat.
REHEARSED_BEATS = [4 + 0.618 * number for number in range(13)]
# Behind a sparse effect, a wash makes up the light. Up to this level the effect stands out.
BRIGHTEST_WASH = 0.6
# It sinks this far through each beat, so that it moves with the music.
WASH_SWING = 0.3
# Light is measured as a strip with the usual gamma gives it, on about this many of the LEDs.
GAMMA, MEASURED_LEDS = 2.2, 200
# A look that gives more or less light than is wanted is trimmed, too slowly to flatten its beats.
TRIM_BEATS, TRIM_LIMITS = 5.0, (0.5, 2.5)
# Lamps dim far less than a strip, whose light is mostly a matter of how many LEDs are lit. At each
# of these lights (a deep break, a quiet verse, a full one, a chorus) they have this peak, and their
# levels are raised to this power: under 1 they stay brighter between their hits.
LAMP_LIGHTS = 0.018, 0.03, 0.07, 0.13
LAMP_PEAKS = 0.75, 0.85, 0.86, 1.0
LAMP_POWERS = 1.15, 1.0, 1.0, 0.7


def _counted(state: BeatState, beats: float, bpm: float) -> BeatState:
    """Returns the state as it would be this many beats after a downbeat, at this tempo."""
    meter = state.meter
    places = [(math.floor(beats) + offset) % meter for offset in (-1, 0, 1)]
    before, now, after = (Count(n + 1, Half(n if meter == 3 else n % 2)) for n in places)
    return replace(state, beats=beats, bpm=bpm, counts=(before, now, after))


def _light(colours: Colours) -> float:
    stride = len(colours) // MEASURED_LEDS | 1  # odd, so that it visits every column of a matrix
    measured = abs(colours[::stride]) ** (GAMMA / 2)
    return float(np.vdot(measured, measured)) / measured.size


def _on_lamps(colours: Colours, light: float) -> Colours:
    """Returns a figure's colours at the brightness that stands for a strip's `light`."""
    peak, power = (np.interp(light, LAMP_LIGHTS, each) for each in (LAMP_PEAKS, LAMP_POWERS))
    levels = np.maximum(colours.max(axis=1), 1e-3)
    return lit(colours, peak * levels ** (power - 1))


@lru_cache(maxsize=256)
def _usual_light(settings: EffectSettings, shape: Shape) -> float:
    """Measures the mean light of an effect. Some fill the strip, and some are a few sparks."""
    effect = SINGLE_EFFECTS[type(settings)](settings, shape)
    states = (BeatState(time=beats / 2, locked=True, level_db=-20) for beats in REHEARSED_BEATS)
    lights = [_light(effect.render(_counted(state, 2 * state.time, 120))) for state in states]
    return sum(lights) / len(lights) + 1e-6


class Look:
    """Plays one effect, and dims it or lays a wash behind it to give the light that is wanted."""

    def __init__(self, settings: EffectSettings, shape: Shape, slow_from: int | None) -> None:
        """Makes the effect. From the downbeat `slow_from`, if given, it plays at half speed."""
        self._effect = effect_for(settings, shape)(settings, shape)
        self._usual_light, self._slow_from = _usual_light(settings, shape), slow_from
        self.wash = self._effect.palette.blend(1 - shape.places)
        self._wash_light = _light(self.wash) + 1e-6
        self._trim = 1.0

    def render(self, state: BeatState, light: float, beats: float) -> Colours:
        """Draws a frame. `light` is the mean that is wanted, and `beats` have passed."""
        if self._slow_from is not None:
            state = _counted(state, (state.beats - self._slow_from) / 2, state.bpm / 2)
        if isinstance(self._effect.shape, Lamps):
            return _on_lamps(self._effect.render(state), light)
        colours = self._draw(state, light * self._trim)
        shortfall = 1 - min(_light(colours) / light, 4)
        least, most = TRIM_LIMITS
        self._trim = min(max(self._trim * math.exp(shortfall * beats / TRIM_BEATS), least), most)
        return colours

    def _draw(self, state: BeatState, light: float) -> Colours:
        colours, lack = self._effect.render(state), light - self._usual_light
        if lack <= 0:
            return np.asarray(colours * (light / self._usual_light) ** (1 / GAMMA))
        swell = 1 + WASH_SWING / 2 * math.cos(math.tau * state.phase)
        level = min((lack / self._wash_light) ** (1 / GAMMA), BRIGHTEST_WASH) * swell
        return np.asarray(np.maximum(colours, self.wash * level))
