"""Keeps the light to three flashes in any second, by dimming what would be a fourth.

A flash needs a rise, so rises are counted: of luminance and of saturated red, for each LED and
for the strip as a whole. Whatever has risen three times in the last second may still fall, but is
held down until the oldest of those rises is a second old.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from beatlight.lights.colour import Pixels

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
        count = 2 * (leds + 2)
        self._tops = np.full(count, SWING, np.float32)
        self._has_fallen = np.ones(count, bool)
        # When each signal's last three rises ended.
        self._oldest_s, self._middle_s, self._latest_s = np.full((3, count), -np.inf)

    def limit(self, frames: Pixels, times_s: Sequence[float]) -> None:
        """Dims in place whatever has to be."""
        for pixels, signals, time_s in zip(frames, self._measure(frames), times_s, strict=True):
            tops, has_fallen = self._tops, self._has_fallen
            rising = signals > tops
            starting = rising & has_fallen
            if np.count_nonzero(starting):
                spent = self._oldest_s > time_s - WINDOW_S
                if np.count_nonzero(starting & spent):
                    pixels[:] = self._dimmed(pixels, signals, spent & has_fallen)
                    signals = self._measure(pixels[None])[0]
                    rising = signals > tops
                    starting = rising & has_fallen
                np.putmask(self._oldest_s, starting, self._middle_s)
                np.putmask(self._middle_s, starting, self._latest_s)
                has_fallen ^= starting
            np.putmask(self._latest_s, rising, time_s)
            highest = signals + SWING
            has_fallen |= tops > highest
            np.minimum(np.maximum(tops, signals, out=tops), highest, out=tops)

    def _measure(self, frames: Pixels | Signals) -> Signals:
        """A row a frame: both signals of each LED, then of the mean colour, then their own mean."""
        of_leds = frames.astype(np.float32) @ self._weights
        table = np.concatenate([of_leds, np.zeros((len(frames), 2, 2), np.float32)], axis=1)
        table[:, -2] = self._shares @ of_leds
        np.maximum(table, 0, out=table)
        table[:, -1] = self._shares @ table[:, :-2]
        return table.reshape(len(frames), -1)

    def _dimmed(self, pixels: Pixels, signals: Signals, held: NDArray[np.bool]) -> Pixels:
        """Dims single LEDs first, then the whole strip if its mean still rises."""
        ceilings = np.where(held, self._tops - ROUNDING, np.float32(1e6))
        gains = ceilings[:-4] / np.maximum(signals[:-4], ceilings[:-4])
        light = pixels * np.minimum(gains[::2], gains[1::2])[:, None]
        means = self._measure(light[None])[0, -4:]
        light *= (ceilings[-4:] / np.maximum(means, ceilings[-4:])).min()
        return np.asarray(light.astype(np.uint8))
