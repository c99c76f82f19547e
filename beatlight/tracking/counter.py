"""Keeps the phase that the lights show, and counts the beats."""

import math
from collections.abc import Sequence

from beatlight.tracking.bar import Bar
from beatlight.tracking.half_rate import Half
from beatlight.tracking.state import FIRST_COUNTS, Count

# Half of a phase error is closed each chunk, at most 40% faster or slower than the tempo.
CHASE_STEP = 0.5
CHASE_LIMIT = 0.4
# An error that is smaller than this, in beats, is closed too gently to be seen as a stumble.
SMALL_ERROR, GENTLE_LIMIT = 0.13, 0.07
# By this phase a beat's chord has been heard, and the next beat has not.
VOTING_PHASE = 0.51


class BeatCounter:
    """A running count of beats that chases the flywheel, and never jumps or runs backwards."""

    def __init__(self, bar: Bar) -> None:
        self.bar = bar
        self.beats = 0.0  # at the end of the latest chunk
        self.counts = FIRST_COUNTS
        self.step = 0.0  # beats that the coming chunk will add
        self._coming_counts = FIRST_COUNTS
        self._voted_beat = 0
        self._is_hurrying = False

    @property
    def beats_into_bar(self) -> float:
        return self.counts[1].position - 1 + self.beats % 1

    def start(self, phase: float, log_odds: Sequence[float]) -> None:
        """Begins to count at this phase, with the bar that the onset stage's odds suggest."""
        beat = math.floor(self.beats) + 2
        self.beats, self.step = beat + phase, 0.0
        self.bar.start(beat, log_odds)
        count = Count(1, Half.REST)
        counts = []
        for number in range(beat - 3, beat + 2):
            count = count.then(self.bar.position(number), self.bar.meter)
            counts.append(count)
        self._coming_counts = (counts[-3], counts[-2], counts[-1])

    def vote(self, log_odds: Sequence[float]) -> None:
        """Takes the onset stage's latest odds, and uses them once a beat."""
        beat, phase = divmod(self.beats + self.step, 1)
        if phase >= VOTING_PHASE and beat > self._voted_beat:
            self._voted_beat = int(beat)
            self.bar.hear(self._voted_beat, log_odds)

    def advance(self, phase: float, pace: float) -> tuple[float, int] | None:
        """Plans the coming chunk, given the flywheel's phase now and its beats a chunk.

        If a beat falls in it, returns how far into the chunk, and its place in the bar.
        """
        self.beats = beats = self.beats + self.step
        self.counts = self._coming_counts
        error = (phase - beats + 0.5) % 1 - 0.5
        # Once it hurries it closes the whole error, so that one jerk is not followed by a crawl.
        tolerated = GENTLE_LIMIT * pace if self._is_hurrying else SMALL_ERROR
        self._is_hurrying = abs(error) > tolerated
        limit = (CHASE_LIMIT if self._is_hurrying else GENTLE_LIMIT) * pace
        self.step = pace + min(max(CHASE_STEP * error, -limit), limit)
        beat = math.floor(beats)
        if beats + self.step < beat + 1:
            return None
        # Each beat is counted a beat ahead, so a wave that has begun to enter is never called back.
        _, current, following = self.counts
        after = following.then(self.bar.position(beat + 2), self.bar.meter)
        self._coming_counts = (current, following, after)
        return (beat + 1 - beats) / self.step, following.position
