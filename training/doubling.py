"""Finds slow songs that are labelled at double their tempo, and halves their labels.

The model that labelled the excerpts often doubles a slow song, and the network would learn that.
A rhythm keeps its pattern at any tempo: the snare comes on every second beat, not on every fourth.
So a regression that cannot hear the tempo learns how slow music looks with its labels doubled on
purpose, and then looks for the same in fast music.
"""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from beatlight.tracking.onsets.features import COMPRESSION
from training import logistic
from training.examples import Example

# Music under the first tempo is doubled on purpose. Labels are trusted up to the second, and
# doubted over the third.
SLOW_BPM, TRUSTED_BPM, DOUBTED_BPM = 100, 135, 150
# The first band of each register, from the kick drum to the cymbals.
REGISTERS = [0, 5, 12, 24, 38, 50, 57]
RISE_CHUNKS = 3
LAGS_BEATS = (1, 2, 4)
FEWEST_BEATS = 12
RIDGE = 0.003
# Log odds. Over half of the slow held-out excerpts reach this when doubled, and no fast song does.
SURE = 1.0
# The true beats have the kick and the snare: this many times the low onsets of those between.
LOW_REGISTERS, CLEAR_LEAD = slice(0, 3), 1.25

Floats = NDArray[np.float64]


def _with_half_beats(beats: Floats) -> Floats:
    counts = np.arange(len(beats))
    return np.asarray(np.interp(np.arange(0, counts[-1], 0.5), counts, beats))


def _onsets(example: Example, times: Floats) -> Floats:
    """Returns how far each register rises at each of these chunks, against its mean at them."""
    bands = example.bands.astype(np.float32)
    compressed = np.log1p(COMPRESSION * bands / (bands.mean() + 1e-9))
    levels = np.add.reduceat(compressed, REGISTERS, axis=1)
    rises = np.maximum(levels[RISE_CHUNKS:] - levels[:-RISE_CHUNKS], 0)
    rows = times.round().astype(int)
    onsets = rises.take([rows - 2, rows - 1, rows], axis=0, mode="clip").max(axis=0)
    return np.asarray(onsets / (onsets.mean(axis=0) + 1e-6))


def _pattern(example: Example, beats: Floats) -> Floats:
    """Describes how each register's onsets repeat on these beats, and ends with a constant 1."""
    onsets = _onsets(example, _with_half_beats(beats))
    on_beats, between = onsets[::2], onsets[1::2]
    snare_over_kick = on_beats[:, 3:6].mean(axis=1) - on_beats[:, 0]
    swings = np.column_stack([on_beats, snare_over_kick])
    swings -= swings.mean(axis=0)
    variance = swings.var(axis=0) + 1e-6
    repeats = [(swings[lag:] * swings[:-lag]).mean(axis=0) / variance for lag in LAGS_BEATS]
    lead = on_beats.mean(axis=0) - between.mean(axis=0)
    return np.hstack([*repeats, np.sqrt(variance), lead, 1])


def _bpm(example: Example) -> float:
    """Returns the labelled tempo, whatever speed it was rendered at."""
    times_s = np.interp(example.beats, np.arange(len(example.times_s)), example.times_s)
    return 60 / float(np.median(np.diff(times_s)))


def _weights(examples: list[Example]) -> Floats:
    """Fits the regression to made-up music and whole songs, and to the excerpts that it trusts."""
    right, doubled = [], []
    for each in examples:
        if _bpm(each) < SLOW_BPM:
            doubled.append(_pattern(each, _with_half_beats(each.beats)))
        elif _bpm(each) < TRUSTED_BPM or not each.is_excerpt:
            right.append(_pattern(each, each.beats))
    is_doubled = np.arange(len(right) + len(doubled)) >= len(right)
    return logistic.fit(np.array(right + doubled), is_doubled, RIDGE)


def doubling_odds(judged: list[Example], known: list[Example]) -> dict[Path, float]:
    """Returns the log odds that each recording is doubled, having learned from `known`."""
    weights = _weights([each for each in known if len(each.beats) >= FEWEST_BEATS])
    odds = defaultdict(list)
    for each in judged:
        if each.file:
            odds[each.file].append(_pattern(each, each.beats) @ weights)
    return {file: float(np.mean(each)) for file, each in odds.items()}


def _true_beats(example: Example) -> Floats | None:
    """Returns every second beat of a doubled example, or None if it is unclear which."""
    if example.positions is not None and example.positions.max() == 4:
        return example.beats.compress(example.positions % 2 == 1)
    lows = _onsets(example, example.beats)[:, LOW_REGISTERS]
    strengths = lows[::2].mean(), lows[1::2].mean()
    if max(strengths) < CLEAR_LEAD * min(strengths):
        return None
    return example.beats[np.argmax(strengths) :: 2]


def halved(recordings: list[Example], made_up: list[Example]) -> list[Example]:
    """Halves the labels of each doubled excerpt, or drops it if that cannot be done."""
    doubted = [each for each in recordings if each.is_excerpt and _bpm(each) > DOUBTED_BPM]
    odds, kept = doubling_odds(doubted, recordings + made_up), []
    for each in recordings:
        if not each.file or odds.get(each.file, 0) < SURE:
            kept.append(each)
        elif (beats := _true_beats(each)) is not None:
            kept.append(replace(each, beats=beats, positions=None))
    return kept
