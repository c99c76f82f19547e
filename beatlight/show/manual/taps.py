"""Makes a tempo of a person's taps."""

import math
from collections import deque
from statistics import linear_regression
from typing import NamedTuple

SLOWEST_BPM, FASTEST_BPM = 30, 300  # half of 60, and twice the top of the usual range
# Two taps could be an accident.
FEWEST_TAPS = 3
# Four bars even out an unsteady hand, and still follow a drummer who speeds up.
FITTED_TAPS = 16
# A hand strays by well under this share of a beat. More is another tempo, or a missed tap.
MOST_STRAY = 0.25


class TappedTempo(NamedTuple):
    """The straight line that fits a run of taps best."""

    bpm: float
    latest_s: float  # where the latest tap should have been
    beats: int  # from the first tap to the latest


class Taps:
    """Gathers taps into runs. A pause or a tap that strays starts a new one."""

    def __init__(self) -> None:
        self._times: deque[float] = deque(maxlen=FITTED_TAPS)
        self._beats = 0
        self._pressed_s = -math.inf

    def tap(self, time_s: float) -> TappedTempo | None:
        """Takes a tap, and returns the tempo of its run once there are enough in it."""
        since_press_s, self._pressed_s = time_s - self._pressed_s, time_s
        if abs(since_press_s) < 60 / FASTEST_BPM:  # a button that bounces, or a key held down
            return None
        if self._times and not 0 < time_s - self._times[-1] <= 60 / SLOWEST_BPM:
            self._times.clear()
        elif self._strays(time_s):
            self._times, self._beats = deque([self._times[-1]], FITTED_TAPS), 0
        self._beats = self._beats + 1 if self._times else 0
        self._times.append(time_s)
        if len(self._times) < FEWEST_TAPS:
            return None
        period_s, latest_s = linear_regression(range(1 - len(self._times), 1), self._times)
        return TappedTempo(60 / period_s, latest_s, self._beats)

    def _strays(self, time_s: float) -> bool:
        """Tells whether a tap is too far from where the run's next one was due."""
        times = self._times
        if len(times) < 2:
            return False
        period_s = (times[-1] - times[0]) / (len(times) - 1)
        return abs(time_s - times[-1] - period_s) > MOST_STRAY * period_s
