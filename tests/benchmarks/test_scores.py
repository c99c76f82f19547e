"""The figures that the benchmarks report, on cases whose answers are known."""

import numpy as np
import pytest

from beatlight import Beat
from benchmarks.accuracy.choruses import contrast, read_choruses
from benchmarks.accuracy.conditions import Trial
from benchmarks.accuracy.scores import score
from training.clips import Clip

BEATS_S = np.arange(131) / 2  # a minute after the five seconds that are not scored
POSITIONS = np.arange(131) % 4 + 1
NO_SOUND = np.zeros(0, np.float32)


def scored(times_s=BEATS_S, positions=POSITIONS):
    beats = [Beat(time, 120, place, 1) for time, place in zip(times_s, positions, strict=True)]
    return score(Trial(NO_SOUND, BEATS_S, POSITIONS), beats)


def test_the_true_beats_score_perfectly():
    assert scored() == (1, 1, 1, 0, False, 0, 0)


def test_a_jump_to_the_off_beat_is_two_stumbles_and_leaves_the_clip_off_the_beat():
    result = scored(BEATS_S + 0.25 * (BEATS_S > 10))
    assert (result.stumbles, result.recounts, result.is_off_beat) == (2, 0, True)


def test_a_bar_that_is_moved_once_is_one_recount():
    result = scored(positions=np.where(BEATS_S < 35, POSITIONS, (POSITIONS + 1) % 4 + 1))
    assert (result.recounts, result.stumbles) == (1, 0)
    assert result.downbeat_f == pytest.approx(0.5, abs=0.03)


def test_a_chorus_is_compared_with_the_other_bars(tmp_path):
    (tmp_path / "song.chorus").write_text("\ufeff20 40\r\n", encoding="utf-8")
    song, choruses = Clip(NO_SOUND, BEATS_S, POSITIONS), read_choruses(tmp_path / "song.ogg")
    times_s = np.arange(650) / 10
    light = np.where((times_s >= 20) & (times_s < 40), 3.0, 1.0)
    assert contrast(song, choruses, times_s, light) == (1, 3)
    assert contrast(song, choruses, times_s, 1 / light).auc == 0
    assert contrast(song, choruses, times_s, np.ones(650)) == (0.5, 1)
