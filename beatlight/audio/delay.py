"""Holds sound back, for loudspeakers that play it later than it reaches us. Pure."""

from collections import deque

from beatlight.audio.source import Block

# Up to here the beat is simply predicted backwards, which keeps the tracker's news fresh.
UNDELAYED_S = 0.1


class DelayLine:
    """A queue that gives each block back `delay_s` after it arrived."""

    def __init__(self) -> None:
        self.delay_s = 0.0
        self._blocks: deque[Block] = deque()

    def follow_latency(self, latency_ms: float) -> None:
        """Sets the delay from the `latency_ms` setting. Only a negative one holds sound back."""
        self.delay_s = max(-latency_ms / 1000 - UNDELAYED_S, 0)

    def process(self, blocks: list[Block], now: float) -> list[Block]:
        """Takes new blocks, and returns those that are due, with their first arrival times."""
        self._blocks += blocks
        due = []
        while self._blocks and self._blocks[0].arrival + self.delay_s <= now:
            due.append(self._blocks.popleft())
        return due
