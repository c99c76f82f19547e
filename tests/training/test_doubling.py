"""Slow songs that are labelled at double their tempo are found, and no others."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from tests.support import music
from training.clips import Clip
from training.doubling import halved
from training.examples import render

SECONDS = 14


def excerpt(played_bpm, labelled_bpm=None, first=0, **options):
    audio = music.groove(played_bpm, SECONDS, **options).astype(np.float32)
    labels = music.steady(labelled_bpm or played_bpm, SECONDS)[first:]
    return replace(render(Clip(audio, labels), np.ones(600)), file=Path("some_song.ogg"))


@cache
def made_up():
    tempi = 72, 80, 88, 96, 110, 125, 160, 180
    return [replace(excerpt(bpm, bass=bass), file=None) for bpm in tempi for bass in (0, 0.1)]


@pytest.mark.parametrize("first", [0, 1])
def test_doubled_labels_are_halved_onto_the_true_beats(first):
    (after,) = halved([excerpt(84, 168, first, bass=0)], made_up())
    assert after.beats == pytest.approx(excerpt(84, first=first).beats)


def test_beats_one_and_three_are_kept_where_there_are_bars():
    before = excerpt(84, 168, bass=0)
    positions = (np.arange(len(before.beats)) + 1) % 4 + 1
    (after,) = halved([replace(before, positions=positions)], made_up())
    assert (after.beats.tolist(), after.positions) == (before.beats[1::2].tolist(), None)


@pytest.mark.parametrize("bpm", [84, 168])
def test_labels_that_are_right_stay(bpm):
    before = excerpt(bpm, bass=0)
    (after,) = halved([before], made_up())
    assert after is before
