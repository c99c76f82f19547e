"""The effect while there is a beat, the idle look while there is none, and the fade between."""

from beatlight.effects.arranging import make_effect
from beatlight.effects.arranging.auto import Auto
from beatlight.effects.base import EffectSettings
from beatlight.effects.drawing.colours import Colours
from beatlight.effects.release import Release
from beatlight.lights.shapes import Shape
from beatlight.tracking import BeatState

FADE_IN_S = 0.3
FADE_OUT_S = 0.7


class IdleFade:
    def __init__(self, effect: EffectSettings, idle: EffectSettings, shape: Shape) -> None:
        self.effect, self._idle = make_effect(effect, shape), make_effect(idle, shape)
        self._presence = 0.0  # of the effect: 0 is idle
        self._gain = 1.0
        self._time: float | None = None

    def configure(
        self, effect: EffectSettings, idle: EffectSettings, shape: Shape, auto_gain: float
    ) -> None:
        self.effect = make_effect(effect, shape, self.effect)
        self._gain = auto_gain if isinstance(self.effect, Auto) else 1.0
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
        if self._gain < 1:
            colours = colours * self._gain
        if self._presence == 1:
            return colours
        return colours * self._presence + self._idle.render(state) * (1 - self._presence)
