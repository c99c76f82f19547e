"""The strip: turns an effect's colours into the bytes that every output gets."""

import numpy as np
from numpy.typing import NDArray

from beatlight.strip import colour, power
from beatlight.strip.colour import Pixels
from beatlight.strip.settings import StripSettings

__all__ = ["Pixels", "Strip", "StripSettings", "dark_pixels"]


def dark_pixels(settings: StripSettings) -> Pixels:
    return np.zeros((settings.leds, settings.channels), np.uint8)


class Strip:
    def __init__(self, settings: StripSettings) -> None:
        self.settings = settings
        self._table = colour.byte_table(settings.gamma, settings.brightness)

    def pixels(self, colours: NDArray[np.float32]) -> Pixels:
        settings = self.settings
        pixels = colour.to_pixels(colours[::-1] if settings.reverse else colours, self._table)
        if settings.channels == 4:
            pixels = colour.with_white(pixels)
        if settings.max_current_ma != "off":
            pixels = power.limited(pixels, settings.max_current_ma)
        return pixels
