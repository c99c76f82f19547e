"""Keeps the light to three flashes in any second, by dimming what would be a fourth.

A flash needs a rise, so rises are counted: of luminance and of saturated red, for each LED and
for the strip as a whole. Whatever has risen three times in the last second may still fall, but is
held down until the oldest of those rises is a second old.
"""

import numpy as np
from numpy.typing import NDArray

from beatlight.strip.colour import Pixels

WINDOW_S = 1.001  # a second, with both its ends
# In steps of a byte. WCAG counts from 25.5 of luminance (a tenth of white) and from 16 of red.
# This is lower, so that the limit also holds against the white of a strip at half brightness.
SWING = 12.0
# Rounding green, blue and white down can add up to three steps of red.
ROUNDING = 3.0
# For red, green, blue and white: luminance, and the red that is left over from the others.
WEIGHTS = np.array([[0.2126, 1], [0.7152, -1], [0.0722, -1], [1, -1]], np.float32)

Signals = NDArray[np.float32]


class FlashGuard:
    """Each signal drags a window `SWING` tall behind it: pushing its top up is rising, and
    pushing its bottom down is falling. A rise is dated by its last push, which makes the limit
    hold for any counter with a larger threshold too.
    """

    def __init__(self, leds: int, channels: int) -> None:
        self.shape = (leds, channels)
        self._weights = WEIGHTS[:channels]
        self._shares = np.full(leds, 1 / leds, np.float32)
        # A row an LED, then the mean colour; the signals have one more row, for their own mean.
        light, table = np.zeros((leds + 1, channels), np.float32), np.zeros((leds + 2, 2), "f4")
        self._light, self._led_light, self._mean_light = light, light[:-1], light[-1]
        self._of_light, self._of_leds, self._mean_of_leds = table[:-1], table[:-2], table[-1]
        self._signals = table.reshape(-1)
        self._tops = np.full(table.size, SWING, np.float32)
        self._has_fallen = np.ones(table.size, bool)
        # When each signal's last three rises ended.
        self._oldest_s, self._middle_s, self._latest_s = np.full((3, table.size), -np.inf)

    def limited(self, pixels: Pixels, time_s: float) -> Pixels:
        """The same array, unless something had to be dimmed."""
        signals, tops = self._measure(pixels), self._tops
        rising = signals > tops
        if np.count_nonzero(rising):
            starting = rising & self._has_fallen
            spent = self._oldest_s > time_s - WINDOW_S
            if np.count_nonzero(starting & spent):
                pixels = self._dimmed(pixels, spent & self._has_fallen)
                rising = self._measure(pixels) > tops
                starting = rising & self._has_fallen
            np.putmask(self._oldest_s, starting, self._middle_s)
            np.putmask(self._middle_s, starting, self._latest_s)
            np.putmask(self._latest_s, rising, time_s)
            np.putmask(self._has_fallen, rising, False)
        highest = signals + SWING
        np.putmask(self._has_fallen, tops > highest, True)
        np.minimum(np.maximum(tops, signals, out=tops), highest, out=tops)
        return pixels

    def _measure(self, light: Pixels | Signals) -> Signals:
        self._led_light[:] = light
        self._shares.dot(self._led_light, self._mean_light)
        self._light.dot(self._weights, self._of_light)
        np.maximum(self._signals, 0, out=self._signals)
        self._shares.dot(self._of_leds, self._mean_of_leds)
        return self._signals

    def _dimmed(self, pixels: Pixels, held: NDArray[np.bool]) -> Pixels:
        """Dims single LEDs first, then the whole strip if its mean still rises."""
        ceilings = np.where(held, self._tops - ROUNDING, np.float32(1e6))
        gains = ceilings[:-4] / np.maximum(self._signals[:-4], ceilings[:-4])
        light = pixels * np.minimum(gains[::2], gains[1::2])[:, None]
        means = self._measure(light)[-4:]
        light *= (ceilings[-4:] / np.maximum(means, ceilings[-4:])).min()
        return np.asarray(light.astype(np.uint8))
