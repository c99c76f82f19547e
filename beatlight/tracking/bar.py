"""Where the bar starts: a decaying vote, cast once a beat."""

import math
from collections.abc import Sequence
from typing import Literal

# Votes fade with a memory of about twelve bars.
VOTE_DECAY = 0.98
# No single beat may count against a reading by more than this chance allows.
DOUBT = 0.03
# A new reading must lead by this many nats, and a new meter by more.
CHANGE_MARGIN = 1.5
METER_MARGIN = 3.0


class BarVote:
    """A reading is a meter and an offset: beat number n is then at (n + offset) % meter."""

    def __init__(self, meter: Literal[3, 4, "auto"]) -> None:
        meters = (4, 3) if meter == "auto" else (meter,)
        self._votes = {(meter, offset): 0.0 for meter in meters for offset in range(meter)}
        self._reading = (meters[0], 0)
        self._margin = 0.0

    @property
    def meter(self) -> int:
        return self._reading[0]

    def position(self, beat: int) -> int:
        meter, offset = self._reading
        return (beat + offset) % meter + 1

    def forget(self) -> None:
        self._votes = dict.fromkeys(self._votes, 0.0)
        self._margin = 0.0

    def vote(self, beat: int, log_odds: Sequence[float]) -> None:
        odds = [math.exp(value) for value in log_odds]
        total = sum(odds)
        support = [math.log(value / total + DOUBT) for value in odds]
        votes = self._votes
        for meter, offset in votes:
            votes[meter, offset] = (
                VOTE_DECAY * votes[meter, offset] + support[(beat + offset) % meter]
            )
        leader = max(votes, key=votes.__getitem__)
        margin = self._margin if leader[0] == self.meter else METER_MARGIN
        if votes[leader] > votes[self._reading] + margin:
            self._reading = leader
        self._margin += 0.1 * (CHANGE_MARGIN - self._margin)  # first thoughts are held lightly
