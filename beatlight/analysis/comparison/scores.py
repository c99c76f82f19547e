"""Measures how far a method's tempi and beats are from a reference."""

import statistics
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from beatlight.analysis.estimate import Values

TOLERANCE = 0.04
# The usual lenient score of tempo research: these multiples of the reference are forgiven.
OCTAVES = (1 / 3, 1 / 2, 1, 2, 3)
BEAT_WINDOW_S = 0.07
# Customary too: a listener needs this long to find the beat.
WARM_UP_S = 5.0


class Score(NamedTuple):
    """Holds how one method did on one file."""

    reference_bpm: float
    bpm: float | None
    f_measure: float | None = None

    @property
    def difference_percent(self) -> float | None:
        return self.bpm and 100 * (self.bpm / self.reference_bpm - 1)

    def is_near(self, factors: Sequence[float] = (1,)) -> bool:
        """Tells whether the tempo is within 4% of the reference times one of these factors."""
        ratio = (self.bpm or 0) / self.reference_bpm
        return any(abs(ratio / factor - 1) <= TOLERANCE + 1e-12 for factor in factors)


class Summary(NamedTuple):
    """Holds how one method did on all files. "No beat" is a miss, and has no difference."""

    files: int
    no_beat: int
    within_4_percent: float
    within_4_percent_or_octave: float
    mean_difference_bpm: float | None
    median_difference_bpm: float | None
    median_difference_percent: float | None
    beat_f_measure: float | None


def summarise(scores: Sequence[Score]) -> Summary:
    """Sums one method's scores up over all the files."""
    differences = [abs(score.bpm - score.reference_bpm) for score in scores if score.bpm]
    percents = [abs(score.difference_percent or 0) for score in scores if score.bpm]
    f_measures = [score.f_measure for score in scores if score.f_measure is not None]
    return Summary(
        files=len(scores),
        no_beat=len(scores) - len(differences),
        within_4_percent=statistics.fmean(score.is_near() for score in scores),
        within_4_percent_or_octave=statistics.fmean(score.is_near(OCTAVES) for score in scores),
        mean_difference_bpm=statistics.fmean(differences) if differences else None,
        median_difference_bpm=statistics.median(differences) if differences else None,
        median_difference_percent=statistics.median(percents) if percents else None,
        beat_f_measure=statistics.fmean(f_measures) if f_measures else None,
    )


def f_measure(known: Values, found: Values) -> float:
    """Returns the F-measure of the found beats, from 0 to 1. Both lists must be in order.

    Each beat pairs with at most one other. Taking the earliest first gives the most pairs.
    """
    pairs = index = 0
    for time_s in found.tolist():
        while index < len(known) and known[index] < time_s - BEAT_WINDOW_S:
            index += 1
        if index < len(known) and known[index] <= time_s + BEAT_WINDOW_S:
            pairs, index = pairs + 1, index + 1
    return 2 * pairs / (len(known) + len(found)) if pairs else 0.0


def beat_score(known: Values, found: Sequence[float], start_s: float, end_s: float) -> float | None:
    """Returns the F-measure over what was both heard and labelled, after the warm-up."""
    known = known[(known >= start_s + WARM_UP_S) & (known <= end_s)]
    if not len(known):
        return None
    times = np.array(found)
    return f_measure(
        known, times[(times >= start_s + WARM_UP_S) & (times <= known[-1] + BEAT_WINDOW_S)]
    )
