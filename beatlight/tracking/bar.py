"""Where the bar starts: a decaying vote, cast once a beat."""

from collections.abc import Sequence
from typing import Literal

# Votes fade with a memory of about six bars.
VOTE_DECAY = 0.96
# A new reading must lead by this many nats, so that the bar does not waver.
CHANGE_MARGIN = 3.0


class BarVote:
    """A reading is a meter and an offset: beat number n is then at (n + offset) % meter."""

    def __init__(self, meter: Literal[3, 4, "auto"]) -> None:
        meters = (4, 3) if meter == "auto" else (meter,)
        self._votes = {(meter, offset): 0.0 for meter in meters for offset in range(meter)}
        self._reading = (meters[0], 0)

    @property
    def meter(self) -> int:
        return self._reading[0]

    def position(self, beat: int) -> int:
        meter, offset = self._reading
        return (beat + offset) % meter + 1

    def forget(self) -> None:
        self._votes = dict.fromkeys(self._votes, 0.0)

    def vote(self, beat: int, log_odds: Sequence[float]) -> None:
        votes = self._votes
        is_first = not any(votes.values())
        for meter, offset in votes:
            support = log_odds[(beat + offset) % meter]
            votes[meter, offset] = VOTE_DECAY * votes[meter, offset] + support
        leader = max(votes, key=votes.__getitem__)
        margin = 0 if is_first and leader[0] == self.meter else CHANGE_MARGIN
        if votes[leader] > votes[self._reading] + margin:
            self._reading = leader
