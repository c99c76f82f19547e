"""The effect while there is a beat, the idle look while there is none, and the fade between."""

import numpy as np
from numpy.typing import NDArray

from beatlight.effects.arranging import make_effect
from beatlight.effects.arranging.auto import Auto
from beatlight.effects.base import EffectSettings
from beatlight.effects.drawing.colours import Colours
from beatlight.effects.release import Release
from beatlight.lights.shapes import Shape
from beatlight.tracking import BeatState

FADE_IN_S = 0.3
FADE_OUT_S = 0.7

Gain = float | NDArray[np.float32]  # for all LEDs, or a row for each


class IdleFade:
    """Plays the effect while there is a beat, and fades to the idle look while there is none."""

    def __init__(
        self,
        effect: EffectSettings,
        idle: EffectSettings,
        shape: Shape,
        like: "IdleFade | None" = None,
    ) -> None:
        """Makes both. They fall in with `like`, so a light that joins late matches the others."""
        self.effect, self._idle = make_effect(effect, shape), make_effect(idle, shape)
        self._presence = 0.0  # of the effect: 0 is idle
        self._gain: Gain | None = None
        self._time: float | None = None
        if like and type(like.effect) is type(self.effect):
            self.effect.follow(like.effect)
            self._presence, self._time = like._presence, like._time

    def configure(
        self, effect: EffectSettings, idle: EffectSettings, shape: Shape, auto_gain: Gain
    ) -> None:
        """Takes new settings or a new shape, and keeps the running effects where it can."""
        self.effect = make_effect(effect, shape, self.effect)
        is_dimmed = isinstance(self.effect, Auto) and np.min(auto_gain) < 1
        self._gain = auto_gain if is_dimmed else None
        self._idle = make_effect(idle, shape, self._idle)

    @property
    def is_released(self) -> bool:
        return self._presence == 0 and isinstance(self._idle, Release)

    def render(self, state: BeatState) -> Colours:
        is_pulseless_music = state.has_music and isinstance(self.effect, Auto)
        wanted = state.locked or is_pulseless_music or not self.effect.needs_beat
        if self._time is None:
            self._presence = float(wanted)
        else:
            change = (state.time - self._time) / (FADE_IN_S if wanted else -FADE_OUT_S)
            self._presence = min(max(self._presence + change, 0), 1)
        self._time = state.time
        if self._presence == 0:
            return self._idle.render(state)
        colours = self.effect.render(state)
        if self._gain is not None:
            colours = colours * self._gain
        if self._presence == 1:
            return colours
        return colours * self._presence + self._idle.render(state) * (1 - self._presence)
