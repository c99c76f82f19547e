"""Chooses one tempo for a file, from the readings of its parts."""

from collections.abc import Sequence

import numpy as np

from beatlight.analysis.estimate import Candidate, Estimate, Reading
from beatlight.analysis.methods.shared.periodicity import MOST_CANDIDATES, SAME_TEMPO

# Readings are counted in steps this fine, so that the cost is linear in their number.
STEP = 0.002


def _groups(ballots: Sequence[Candidate]) -> list[Candidate]:
    """Groups like tempi, and returns each group's median and total strength, strongest first."""
    bpm, weights = np.array(ballots).reshape(-1, 2).T
    steps = np.round(np.log(bpm) / STEP).astype(int)
    reach = round(SAME_TEMPO / STEP)
    bell = np.hanning(2 * reach + 1)
    groups: list[Candidate] = []
    while weights.sum() > 0 and len(groups) <= MOST_CANDIDATES:
        centre = np.convolve(np.bincount(steps, weights), bell).argmax() - reach
        inside = abs(steps - centre) <= reach
        groups.append(Candidate(float(np.median(bpm[inside])), float(weights[inside].sum())))
        bpm, weights, steps = bpm[~inside], weights[~inside], steps[~inside]
    return sorted(groups, key=lambda group: -group.strength)


def vote(readings: Sequence[Reading], chances: float) -> Estimate:
    """Returns the tempo that has the most confidence behind it. It never averages two tempi.

    `chances` is how many readings there would be if everything that sounded had a beat.
    """
    groups = _groups([Candidate(reading.bpm, reading.confidence) for reading in readings])
    if not groups:
        return Estimate()
    bpm, support = groups[0]
    # A runner-up gets the confidence of its reading, scaled by how close it came.
    ballots = [
        Candidate(each.bpm, reading.confidence * each.strength / reading.candidates[0].strength)
        for reading in readings
        for each in reading.candidates
    ]
    rivals = [
        Candidate(rival.bpm, min(rival.strength / support, 1))
        for rival in _groups([each for each in ballots if abs(each.bpm / bpm - 1) > SAME_TEMPO])
    ]
    candidates = (Candidate(bpm, 1), *rivals)[:MOST_CANDIDATES]
    return Estimate(bpm, min(support / chances, 1), candidates)
