"""`off`: darkness."""

import numpy as np

from beatlight.effects.base import Effect, EffectSettings
from beatlight.effects.drawing.colours import Colours
from beatlight.tracking import BeatState


class OffSettings(EffectSettings, frozen=True, kw_only=True, tag="off"):
    """Darkness, with or without a beat."""


class Off(Effect[OffSettings]):
    """Draws black."""

    needs_beat = False

    def render(self, state: BeatState) -> Colours:
        return np.zeros((self.leds, 3), np.float32)
