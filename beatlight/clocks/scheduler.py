"""Works out when the predicted beats fall, for every clock at once. Pure."""

import math
from collections.abc import Iterator

from beatlight.clocks.base import DueBeat, Status
from beatlight.tracking import BeatState

STATUS_EVERY_S = 1.0

ClockEvent = Status | DueBeat


class Scheduler:
    def __init__(self) -> None:
        self._locked = False
        self._status_due = -math.inf
        self._told_beat: int | None = None

    def process(
        self, state: BeatState, moment: float, span_s: float
    ) -> Iterator[tuple[float, ClockEvent]]:
        """Each event with its moment, from the one that `state` describes to `span_s` later."""
        if state.locked != self._locked or moment >= self._status_due:
            self._locked, self._status_due = state.locked, moment + STATUS_EVERY_S
            yield moment, Status(state.locked, state.bpm)
        if not state.locked:
            self._told_beat = None
            return
        current = math.floor(state.beats)
        if self._told_beat is None or abs(self._told_beat - current) > 1:
            self._told_beat = current
        for beat in range(self._told_beat + 1, current + 2):
            ahead_s = (beat - state.beats) * 60 / state.bpm
            if ahead_s <= span_s:
                self._told_beat = beat
                position = state.counts[1 + beat - current].position
                yield moment + ahead_s, DueBeat(position, state.bpm)
