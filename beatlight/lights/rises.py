"""Counts how often each of many signals has risen in the last second.

Each signal drags a window `SWING` tall behind it: pushing its top up is rising, and pushing its
bottom down is falling. A rise is dated by its last push, which makes a limit on the count hold for
any counter with a larger threshold too.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

WINDOW_S = 1.001  # a second, with both its ends
# In steps of a byte. WCAG counts from 25.5 of luminance (a tenth of white) and from 16 of red.
# This is lower, so that the limit also holds against the white of a strip at half brightness.
SWING = 12.0

Signals = NDArray[np.float32]
Flags = NDArray[np.bool]
# A column a signal: the top of its window, whether it has fallen, and its last three rises.
History = NDArray[np.float64]
DARK_HISTORY = np.array([[SWING], [True], [-np.inf], [-np.inf], [-np.inf]])


def strictest(histories: Sequence[History]) -> History:
    """Returns one history that forgets no rise of any of these."""
    stacked = np.stack(histories)
    return np.vstack([stacked[:, :1].min(axis=0), stacked[:, 1:].max(axis=0)])


class Rises:
    """Remembers the last three rises of each signal."""

    def __init__(self, history: History) -> None:
        self.tops, self.has_fallen = history[0].astype(np.float32), history[1].astype(bool)
        self._oldest_s, self._middle_s, self._latest_s = history[2:]

    def history(self) -> History:
        """Returns all that it remembers, from which another can carry on."""
        times_s = self._oldest_s, self._middle_s, self._latest_s
        return np.stack([self.tops, self.has_fallen, *times_s])

    def held(self, time_s: float) -> Flags:
        """Tells which signals would start a fourth rise in a second if they passed their tops."""
        return np.asarray(self.has_fallen & (self._oldest_s > time_s - WINDOW_S))

    def count(self, signals: Signals, time_s: float) -> None:
        """Counts the rises of one moment."""
        rising = signals > self.tops
        starting = rising & self.has_fallen
        self._start(starting)
        np.putmask(self._latest_s, rising, time_s)
        highest = signals + SWING
        self.has_fallen ^= starting
        self.has_fallen |= self.tops > highest
        np.minimum(np.maximum(self.tops, signals, out=self.tops), highest, out=self.tops)

    def count_if_harmless(self, rows: Signals, times_s: Sequence[float]) -> bool:
        """Counts several moments at once, which is far cheaper, and tells whether it could.

        It counts nothing if a signal starts two rises in them, or one that may be a fourth.
        """
        highest = rows + SWING
        tops = np.empty((len(rows) + 1, rows.shape[1]), np.float32)
        tops[0] = self.tops
        for before, after, low, high in zip(tops, tops[1:], rows, highest, strict=False):
            np.minimum(np.maximum(before, low, out=after), high, out=after)
        # These tables hold a moment's number where a signal rises or falls in it, and otherwise 0.
        numbers = np.arange(1, len(rows) + 1, dtype=np.uint16)[:, None]
        rises, falls = (rows > tops[:-1]) * numbers, (tops[:-1] > highest) * numbers
        last_rise, last_fall = rises.max(axis=0), falls.max(axis=0)
        # Until a signal has fallen, its rising belongs to the rise that was under way.
        is_new = rises > _before_first(falls) * ~self.has_fallen
        starts = is_new.any(axis=0)
        starts_twice = (falls > _before_first(rises * is_new)) & (falls < last_rise)
        may_be_a_fourth = starts & (self._oldest_s > times_s[0] - WINDOW_S)
        if starts_twice.any() or may_be_a_fourth.any():
            return False
        dates_s = np.array([-np.inf, *times_s])
        np.maximum(self._latest_s, dates_s[(rises * ~is_new).max(axis=0)], out=self._latest_s)
        self._start(starts)
        np.maximum(self._latest_s, dates_s[last_rise], out=self._latest_s)
        self.has_fallen = (last_fall > last_rise) | (self.has_fallen & ~starts)
        self.tops = tops[-1]
        return True

    def _start(self, starting: Flags) -> None:
        """Forgets the oldest rise of these signals, to make room for a new one."""
        np.putmask(self._oldest_s, starting, self._middle_s)
        np.putmask(self._middle_s, starting, self._latest_s)


def _before_first(numbers: NDArray[np.uint16]) -> NDArray[np.uint16]:
    """Returns the moment before the first one in each column. With none, 0 wraps to a huge one."""
    return np.asarray((numbers - 1).min(axis=0))
