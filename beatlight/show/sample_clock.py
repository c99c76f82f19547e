"""Ties the count of samples to the wall clock."""

from collections import deque

# Long enough to hold a prompt callback, short enough to follow a sound card's drift.
MEMORY_S = 4.0
# When every block for this long is late by this much, samples were lost on the way.
LOSS_WINDOW_S = 1.0
LOSS_S = 0.02


class SampleClock:
    """Finds the offset between seconds of audio and the wall clock.

    Blocks arrive late by varying amounts but never early, so the earliest show the true offset.
    """

    def __init__(self) -> None:
        # Arrival times and offsets. Offsets rise from left to right, so the first is the lowest.
        self._envelope: deque[tuple[float, float]] = deque()
        self._late: list[tuple[float, float]] = []

    def observe(self, audio_s: float, arrival: float) -> float:
        """Notes that the audio up to `audio_s` has arrived.

        Returns the seconds of audio that turn out to be missing, which from now on the caller
        must count in `audio_s`.
        """
        offset, envelope = arrival - audio_s, self._envelope
        if envelope and offset > envelope[0][1] + LOSS_S:
            self._late.append((arrival, offset))
            if arrival - self._late[0][0] < LOSS_WINDOW_S:
                return 0.0
            lost_s = min(late for _, late in self._late) - envelope[0][1]
            self._late.clear()
            return lost_s
        self._late.clear()
        while envelope and envelope[-1][1] >= offset:
            envelope.pop()
        envelope.append((arrival, offset))
        while envelope[0][0] < arrival - MEMORY_S:
            envelope.popleft()
        return 0.0

    def audio_s(self, now: float) -> float:
        """Returns which second of audio is in the air at a moment of the wall clock."""
        return now - self._envelope[0][1]
