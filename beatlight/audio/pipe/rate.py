"""Finds the sample rate of a writer that keeps time, from how fast it writes. Pure."""

from collections import deque
from statistics import linear_regression

USUAL_RATES_HZ = (
    *(8000, 11025, 12000, 16000, 22050, 24000, 32000),
    *(44100, 48000, 64000, 88200, 96000, 176400, 192000),
)
TOLERANCE = 0.03  # the closest two of those are 9% apart
# A stall or lost sound spoils one measurement, so several in a row must agree.
MEASUREMENT_S = 1.25
AGREEING = 3
# Blocks that are read this close together were written together.
SAME_WRITE_S = 0.003


class RateMeter:
    """Measures how many bytes arrive a second."""

    def __init__(self) -> None:
        self._times: list[float] = []
        self._totals: list[int] = []
        self._total, self._last_read = 0, float("-inf")
        self._speeds: deque[float] = deque(maxlen=AGREEING)

    def count(self, size: int, now: float) -> None:
        """Notes that this many bytes have just been read."""
        self._total += size
        is_new_write, self._last_read = now - self._last_read > SAME_WRITE_S, now
        if not is_new_write:
            return
        self._times.append(now)
        self._totals.append(self._total)
        if now - self._times[0] >= MEASUREMENT_S:
            self._speeds.append(linear_regression(self._times, self._totals).slope)
            del self._times[:-1], self._totals[:-1]

    def sample_rate(self, frame_bytes: int, believed_hz: int) -> int:
        """Returns the usual rate that the last measurements all fit, or else `believed_hz`."""
        if len(self._speeds) == AGREEING:
            for rate in believed_hz, *USUAL_RATES_HZ:
                if all(abs(speed / frame_bytes / rate - 1) < TOLERANCE for speed in self._speeds):
                    return rate
        return believed_hz
