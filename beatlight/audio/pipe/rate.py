"""Finds the sample rate of a writer that keeps time, from how fast it writes. Pure."""

from collections import deque
from statistics import linear_regression

from beatlight.audio.pcm import PcmFormat

USUAL_RATES_HZ = (
    *(8000, 11025, 12000, 16000, 22050, 24000, 32000),
    *(44100, 48000, 64000, 88200, 96000, 176400, 192000),
)
# 5.1 that is taken for stereo, or the reverse, comes at a pace that no usual rate explains.
OTHER_LAYOUTS = ((44100, 6), (48000, 6), (44100, 2), (48000, 2))  # rates and channels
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

    def fitting(self, believed: PcmFormat) -> PcmFormat:
        """Returns a usual format that the last measurements all fit, or else `believed`."""
        if len(self._speeds) < AGREEING or self._fits(believed):
            return believed
        same_channels = ((rate, believed.channels) for rate in USUAL_RATES_HZ)
        layouts = (*same_channels, *OTHER_LAYOUTS)
        formats = (PcmFormat(rate, believed.bits, channels) for rate, channels in layouts)
        return next(filter(self._fits, formats), believed)

    def _fits(self, pcm: PcmFormat) -> bool:
        bytes_per_s = pcm.sample_rate * pcm.frame_bytes
        return all(abs(speed / bytes_per_s - 1) < TOLERANCE for speed in self._speeds)
