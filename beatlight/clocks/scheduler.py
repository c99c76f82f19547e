"""Works out when the predicted beats and ticks fall, for every clock at once. Pure."""

import math
from collections.abc import Iterator
from operator import itemgetter

from beatlight.clocks.base import ClockEvent, DueBeat, DueSection, Forecast, Status
from beatlight.clocks.ticks import TickTrain
from beatlight.tracking import BeatState

STATUS_EVERY_S = 1.0
# When the phase jumps just after a beat, the same beat may come round again under a new number.
SHORTEST_GAP_BEATS = 0.25
# By this phase the frames have been drawn from a state that knows how the last beat fell.
FORECAST_PHASE = 0.6

Timed = tuple[float, ClockEvent]


class Scheduler:
    """Turns the tracker's states into events for clocks, and gives each event only once."""

    def __init__(self, with_ticks: bool = False) -> None:
        self._ticks = TickTrain() if with_ticks else None
        self._locked = False
        self._section = ""
        self._status_due = -math.inf
        self._told_beat: int | None = None
        self._told_moment = -math.inf
        self._forecast_beat: int | None = None

    def count_ticks(self, are_wanted: bool) -> None:
        """Starts or stops the ticks. Those that are running go on undisturbed."""
        self._ticks = (self._ticks or TickTrain()) if are_wanted else None

    def process(self, state: BeatState, moment: float, span_s: float) -> list[Timed]:
        """Returns the events of the next `span_s` seconds in order, each with its moment.

        `moment` is the time that `state` describes.
        """
        events = [*self._news(state, moment), *self._beats(state, moment, span_s)]
        if self._ticks:
            events += self._ticks.process(state, moment, span_s)
        return sorted(events, key=itemgetter(0))

    def _news(self, state: BeatState, moment: float) -> Iterator[Timed]:
        """Yields the status and the section when they change, and once a second."""
        is_status_due = state.locked != self._locked or moment >= self._status_due
        if is_status_due:
            self._locked, self._status_due = state.locked, moment + STATUS_EVERY_S
            yield moment, Status(state.locked, state.bpm)
        if is_status_due or state.section != self._section:
            self._section = state.section
            yield moment, DueSection(state.section)

    def _beats(self, state: BeatState, moment: float, span_s: float) -> Iterator[Timed]:
        """Yields the beats that fall in this span, and one forecast of each coming beat."""
        if not state.locked:
            self._told_beat = None
            return
        current, period_s = math.floor(state.beats), 60 / state.bpm
        if self._told_beat is None or abs(self._told_beat - current) > 1:
            self._told_beat = current
        for number in range(self._told_beat + 1, current + 2):
            due = moment + (number - state.beats) * period_s
            if due <= moment + span_s:
                self._told_beat = number
                if due - self._told_moment >= SHORTEST_GAP_BEATS * period_s:
                    self._told_moment = due
                    yield due, _beat(state, number, due)
        if self._forecast_beat != current + 1 and state.phase + span_s / period_s >= FORECAST_PHASE:
            self._forecast_beat = current + 1
            yield moment, Forecast(_beat(state, current + 1, moment + (1 - state.phase) * period_s))


def _beat(state: BeatState, number: int, due: float) -> DueBeat:
    position = state.position_of(number)
    bar_in_phrase = (state.downbeat_of(number) - state.phrase_start) // state.meter
    return DueBeat(position, state.bpm, state.meter, due, bar_in_phrase, state.energy)
