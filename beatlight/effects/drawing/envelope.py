"""Smooths levels in the same way at any frame rate."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

# A meter stays at each peak this long, so that notes between the beats do not make it flicker.
HOLD_S = 0.26


class Average:
    """Forgets over `memory_s`. Until that much time has passed, it is the plain mean."""

    def __init__(self, memory_s: float) -> None:
        self._memory_s = memory_s
        self._time = -math.inf
        self._sum = self._weight = 0.0

    def follow(self, value: float, time: float) -> float:
        elapsed_s, self._time = time - self._time, time
        if elapsed_s > self._memory_s:  # the first frame, or the first for a long while
            self._sum = self._weight = 0.0
            return value
        gain = -math.expm1(-elapsed_s / self._memory_s)
        self._sum += gain * (value - self._sum)
        self._weight += gain * (1 - self._weight)
        return self._sum / self._weight if self._weight else value


class PeakHold:
    """Jumps up at once, holds, then falls at a steady rate."""

    def __init__(self, fall_per_s: float, hold_s: float = HOLD_S) -> None:
        self._fall_per_s, self._hold_s = fall_per_s, hold_s
        self._peaks = np.zeros(1)
        self._falls_from_s = np.full(1, -1e9)

    def follow(self, values: ArrayLike, time: float) -> NDArray[np.float64]:
        held = self._peaks - self._fall_per_s * np.maximum(time - self._falls_from_s, 0)
        rising = np.greater(values, held)
        self._peaks = np.where(rising, values, self._peaks)
        self._falls_from_s = np.where(rising, time + self._hold_s, self._falls_from_s)
        return np.asarray(np.maximum(values, held))
