"""Measures how well announced beats match the known ones."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from beatlight import Beat
from benchmarks.accuracy.conditions import Trial

WINDOW_S = 0.07
# People move to every second beat of music this fast, and to the half beats of music this slow.
HALVED_FROM_BPM, DOUBLED_TO_BPM = 130, 90
RUN_BEATS = 8
# A gap between beats that differs by more than this from the gap before is a stumble.
STUMBLE_RATIO = 0.1
# A clip is half a beat off if the moments between its beats score this much higher than they do.
OFF_BEAT_LEAD = 0.1

Times = NDArray[np.float64]


class Score(NamedTuple):
    """The figures of one trial."""

    in_step: float  # F against the beat, or its half or double if people would move to that
    beat_f: float
    downbeat_f: float  # NaN if the bars are unknown
    lock_s: float  # until eight beats in a row are in step
    is_off_beat: bool
    stumbles: float  # a minute, as is the next
    recounts: float  # beats whose place in the bar does not follow the one before


def _hits(truth: Times, found: Times) -> NDArray[np.bool_]:
    return np.asarray(abs(truth[:, None] - found).min(axis=1, initial=np.inf) <= WINDOW_S)


def f_measure(truth: Times, found: Times, from_s: float) -> float:
    """Returns the F-measure from this moment on, or NaN if there is no true beat after it."""
    truth = truth[truth >= from_s]
    if not len(truth):
        return np.nan
    found = found[(found >= truth[0] - WINDOW_S) & (found <= truth[-1] + WINDOW_S)]
    return float(2 * _hits(truth, found).sum() / (len(truth) + len(found)))


def _levels(beats_s: Times) -> list[Times]:
    """Returns the true beats, and their half or double if people would move to that."""
    bpm, levels = 60 / np.diff(beats_s).mean(), [beats_s]
    if bpm >= HALVED_FROM_BPM:
        levels += [beats_s[::2], beats_s[1::2]]
    if bpm <= DOUBLED_TO_BPM:
        levels.append(np.sort(np.append(beats_s, (beats_s[1:] + beats_s[:-1]) / 2)))
    return levels


def _recounts(positions: list[int], meter: int) -> int:
    return sum(after != before % meter + 1 for before, after in pairwise(positions))


def score(trial: Trial, beats: list[Beat]) -> Score:
    found, from_s = np.array([beat.time for beat in beats]), trial.scored_from_s
    level = max(_levels(trial.beats_s), key=lambda each: f_measure(each, found, from_s))
    marks = "".join("x" if hit else "." for hit in _hits(level, found))
    first_run = marks.find("x" * RUN_BEATS)
    downbeat_f = np.nan
    if trial.positions is not None:
        downbeats = np.array([beat.time for beat in beats if beat.position == 1])
        downbeat_f = f_measure(trial.beats_s[trial.positions == 1], downbeats, from_s)
    in_step, between = f_measure(level, found, from_s), (trial.beats_s[1:] + trial.beats_s[:-1]) / 2
    scored = [beat for beat in beats if from_s <= beat.time <= trial.beats_s[-1] + WINDOW_S]
    gaps_s, minutes = np.diff([beat.time for beat in scored]), (trial.beats_s[-1] - from_s) / 60
    meter = 3 if trial.positions is not None and trial.positions.max() == 3 else 4
    return Score(
        in_step=in_step,
        beat_f=f_measure(trial.beats_s, found, from_s),
        downbeat_f=downbeat_f,
        lock_s=level[first_run] - trial.start_s,  # with no run, the last beat
        is_off_beat=f_measure(between, found, from_s) > in_step + OFF_BEAT_LEAD,
        stumbles=np.sum(abs(gaps_s[1:] / gaps_s[:-1] - 1) > STUMBLE_RATIO) / minutes,
        recounts=_recounts([beat.position for beat in scored], meter) / minutes,
    )
