"""Finds where the bar starts and how long it is, with a Bayes filter that steps once a beat."""

import math
from collections.abc import Sequence
from typing import Literal

# The onset stage remembers, so it repeats its mistakes. Each beat's odds count to this power.
EVIDENCE_POWER = 0.56
# However sure it is, this much chance is left for each place in the bar.
LEAST_CHANCE = 0.05
# The chance on each beat that the music itself drops or adds a beat.
SLIP_CHANCE = 0.002
# How likely a bar of three is, against one of four.
WALTZ_ODDS = 0.05
# The count changes only for a reading that is this many times as likely, so that it does not waver.
CHANGING_ODDS = 8.0


class Bar:
    """Keeps the chance of each reading of the bar, and counts by one of them.

    A reading is a meter and an offset: beat number n is then at (n + offset) % meter.
    """

    def __init__(self, meter: Literal[3, 4, "auto"]) -> None:
        odds: dict[int, float] = {4: 1.0, 3: WALTZ_ODDS} if meter == "auto" else {meter: 1.0}
        total = sum(meter * each for meter, each in odds.items())
        self._priors = {(meter, n): odds[meter] / total for meter in odds for n in range(meter)}
        self._chances = dict(self._priors)
        self._reading = next(iter(self._priors))

    @property
    def meter(self) -> int:
        return self._reading[0]

    def position(self, beat: int) -> int:
        """Returns this beat's place in the bar, from 1."""
        meter, offset = self._reading
        return (beat + offset) % meter + 1

    def forget(self) -> None:
        """Forgets what it has heard, but counts on as before until it knows better."""
        self._chances = dict(self._priors)

    def start(self, beat: int, log_odds: Sequence[float]) -> None:
        """Forgets the past, and takes the best reading of this one beat."""
        self.forget()
        self.hear(beat, log_odds)
        self._reading = self._likeliest()

    def hear(self, beat: int, log_odds: Sequence[float]) -> None:
        """Takes the onset stage's log odds that this beat was 1, 2, 3 or 4."""
        highest, chances = max(log_odds), self._chances
        for reading, prior in self._priors.items():
            chances[reading] += SLIP_CHANCE * (prior - chances[reading])
        weights = [(math.exp(it - highest) + LEAST_CHANCE) ** EVIDENCE_POWER for it in log_odds]
        for meter, offset in chances:
            chances[meter, offset] *= weights[(beat + offset) % meter]
        total = sum(chances.values())
        for reading in chances:
            chances[reading] /= total
        likeliest = self._likeliest()
        if chances[likeliest] > CHANGING_ODDS * chances[self._reading]:
            self._reading = likeliest

    def _likeliest(self) -> tuple[int, int]:
        return max(self._chances, key=self._chances.__getitem__)
