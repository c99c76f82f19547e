"""Knows a light's LEDs: their shape and place, and how an effect's colours become bytes."""

import numpy as np
from numpy.typing import NDArray

from beatlight.lights import colour, dither, power
from beatlight.lights.colour import Light, Pixels
from beatlight.lights.settings import StripSettings

__all__ = ["Pixels", "Strip", "StripSettings", "dark_pixels"]

# Rounding errors mostly cancel: their sum seldom passes this many times the root of their number.
ROUNDING_ROOM = 1.0


def dark_pixels(settings: StripSettings) -> Pixels:
    """Returns a frame for this strip with every LED off."""
    return np.zeros((settings.leds, settings.channels), np.uint8)


class Strip:
    """Turns colours into bytes, with a chain's gamma, brightness, dither and current limit."""

    def __init__(self, settings: StripSettings) -> None:
        self.settings = settings
        self._table = colour.light_table(settings.gamma, settings.brightness)
        self._rounding = np.full((1, 1, 1), 0.5, np.float32)
        if settings.dither:
            self._rounding = dither.thresholds(settings.leds, settings.fps)
        self._frames = 0

    def pixels(self, colours: NDArray[np.float32]) -> Pixels:
        """Converts some frames of colours from 0 to 1, along the first axis, to the LEDs' bytes."""
        settings = self.settings
        light = colour.to_light(colours[:, ::-1] if settings.reverse else colours, self._table)
        is_near_limit = settings.max_current_ma != "off" and self._dim(light)
        numbers = range(self._frames, self._frames + len(light))
        self._frames = numbers.stop % len(self._rounding)
        light += self._rounding.take(numbers, axis=0, mode="wrap")
        pixels = light.astype(np.uint8)
        if settings.channels == 4:
            pixels = colour.with_white(pixels)
        if is_near_limit:
            for frame in pixels:
                frame[:] = power.limited(frame, float(settings.max_current_ma))
        return pixels

    def _dim(self, light: Light) -> bool:
        """Dims to the current limit before rounding. Tells whether rounding up could pass it."""
        allowed = power.spare_steps(self.settings.leds, float(self.settings.max_current_ma))
        drawn = colour.with_white(light) if self.settings.channels == 4 else light
        steps = drawn.reshape(len(light), -1).sum(axis=1)
        most, aim = steps.max(), max(allowed - ROUNDING_ROOM * light[0].size ** 0.5, allowed / 2)
        if most > aim:
            light *= (aim / np.maximum(steps, aim + 1e-6))[:, None, None]
        return bool(min(most, aim) + drawn[0].size > allowed)
