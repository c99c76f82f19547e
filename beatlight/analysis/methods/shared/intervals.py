"""Turns the times of peaks into tempi."""

import numpy as np

from beatlight.analysis.estimate import Candidate, Values
from beatlight.analysis.methods.shared.periodicity import (
    MARGIN,
    PHRASE_BEATS,
    preference,
    strongest,
)
from beatlight.analysis.plots.panels import Panel, Trace

# Fewer agree by chance.
FEWEST_INTERVALS = 4


class TempoGroups:
    """Reads the interval between any two peaks as 1, 2, 4 or 8 beats, and groups the tempi.

    Neighbouring peaks alone will not do: in most music they are seldom a beat apart.
    """

    def __init__(self, peaks_s: Values, bpm_range: tuple[float, float], width: float) -> None:
        earlier, later = np.triu_indices(len(peaks_s), 1)
        intervals_s = peaks_s[later] - peaks_s[earlier]
        tempi = (60 * PHRASE_BEATS[:, None] / intervals_s[intervals_s > 0]).ravel()
        low, high = bpm_range[0] * (1 - MARGIN), bpm_range[1] * (1 + MARGIN)
        self._tempi = tempi = np.sort(tempi[(tempi >= low) & (tempi <= high)])
        # Every tempo is the middle of a group.
        first = np.searchsorted(tempi, tempi * (1 - width / 2))
        end = np.searchsorted(tempi, tempi * (1 + width / 2), "right")
        self._counts = end - first
        self._medians = (tempi[(first + end - 1) // 2] + tempi[(first + end) // 2]) / 2
        self._spreads = tempi[end - 1] / tempi[first]

    def ranked(self) -> list[Candidate]:
        """Returns the groups' median tempi: the largest group first, and then the tightest."""
        order = np.argsort(self._spreads, kind="stable")
        scores = self._counts * preference(self._medians) * (self._counts >= FEWEST_INTERVALS)
        return strongest(self._medians[order], scores[order])

    def panel(self) -> Panel:
        counts = Trace("intervals in the group", self._tempi, self._counts)
        return Panel("Intervals, grouped by tempo", "intervals", [counts], "BPM")
