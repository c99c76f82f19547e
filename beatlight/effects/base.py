"""What an effect is."""

from abc import ABC, abstractmethod
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from beatlight.settings import Settings
from beatlight.tracking import BeatState

Colours = NDArray[np.float32]  # a row an LED: red, green and blue from 0 to 1, before gamma


class EffectSettings(Settings, frozen=True, kw_only=True, tag_field="name"):
    """Each effect subclasses this, with its name as the `tag`."""


SettingsT = TypeVar("SettingsT", bound=EffectSettings)


class Effect(ABC, Generic[SettingsT]):
    def __init__(self, settings: SettingsT, leds: int) -> None:
        self.settings = settings
        self.leds = leds
        self.places = np.linspace(0, 1, leds, dtype=np.float32)  # first LED 0, last LED 1

    @abstractmethod
    def render(self, state: BeatState) -> Colours:
        """Draws the moment that `state` describes. Its `time` never runs backwards."""
