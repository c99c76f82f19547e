"""Music outside the home range: followed by default, and named where the range is a limit."""

import numpy as np
import pytest

from beatlight.tracking import TempoSettings
from beatlight.tracking.follower import Follower
from beatlight.tracking.onsets import Cue, Traits
from tests.support import music
from tests.support.music import RATE, errors_s, hiss, struck, track

TIME = np.arange(RATE // 8) / RATE
CLICKS = {
    "woodblock": np.sin(2 * np.pi * 1900 * TIME) * np.exp(-120 * TIME),
    "beep": np.sin(2 * np.pi * 660 * TIME) * (TIME < 0.03),
    "tick": hiss(len(TIME) / RATE, 0) * np.exp(-400 * TIME),
}


@pytest.mark.parametrize("bpm", [88, 92, 97, 103, 153, 165, 174])
def test_by_default_every_tempo_is_followed(bpm):
    truth = music.steady(bpm, 20)
    beats, state = track(music.play(truth))
    assert abs(errors_s(beats, truth, 5)).max() < 0.015
    assert state.outside_bpm is None
    assert state.bank.candidates()[0][0] == pytest.approx(bpm, rel=0.02)


@pytest.mark.parametrize("bpm", [174, 90, 165, 97])
def test_outside_a_limit_the_tempo_is_named_and_not_shown(bpm):
    beats, state = track(music.groove(bpm, 25), outside="idle")
    assert not [beat for beat in beats if beat.time > 6]
    assert state.outside_bpm == pytest.approx(bpm, rel=0.02)
    assert all(105 <= each <= 150 for each, _ in state.bank.candidates())


@pytest.mark.parametrize(("bpm", "limits", "shown"), [(66, (105, 150), 132), (170, (70, 115), 85)])
def test_a_limit_shows_music_at_the_half_or_double_that_it_allows(bpm, limits, shown):
    beats, _ = track(music.groove(bpm, 25), min_bpm=limits[0], max_bpm=limits[1], outside="idle")
    times = np.array([beat.time for beat in beats if beat.time > 6])
    assert times[0] < 7
    assert np.diff(times) == pytest.approx(60 / shown, abs=0.02)


def test_a_limit_wakes_again_when_the_music_comes_back_inside_it():
    first, truth = music.groove(172, 15), music.steady(113, 15)
    beats, state = track(np.concatenate([first, music.play(truth)]), outside="idle")
    cut_s = len(first) / RATE
    assert abs(errors_s(beats, truth + cut_s, cut_s + 5)).max() < 0.02
    assert state.outside_bpm is None


@pytest.mark.parametrize("sound", CLICKS)
@pytest.mark.parametrize("bpm", [60, 71, 84, 99, 128, 160, 200])
def test_a_bare_metronome_gets_a_beat_on_each_click(sound, bpm):
    truth = music.steady(bpm, 24)
    beats, _ = track(0.2 * struck(truth, CLICKS[sound], 24.1) + hiss(24.1, -75))
    assert abs(errors_s(beats, truth, 8)).max() < 0.03


@pytest.mark.parametrize("spell_s", [3, 8, 20])
def test_half_and_double_tempo_do_not_flip_back_and_forth(spell_s):
    """The accents, and the guess at the tempo, keep changing their minds between 80 and 160."""
    follower, tempi = Follower(TempoSettings(), Traits(0, 0)), []
    for chunks in np.arange(1, 180 * 40 + 1).reshape(-1, 4):
        is_fast = chunks[0] // (spell_s * 40) % 2
        period = 15 if is_fast else 30
        accents = np.exp(-0.5 * (((chunks + period / 2) % period - period / 2) / 0.85) ** 2)
        guess = -2.0 * abs(np.arange(25) - (18.5 if is_fast else 6.5))
        beats = [follower.advance() for _ in chunks[1:]]
        follower.hear(Cue(accents.tolist(), 1.0, None, guess.tolist()), 1.0)
        tempi += [round(beat.bpm / 80) for beat in [*beats, follower.advance()] if beat]
    assert set(tempi) <= {1, 2}
    assert len(tempi) > 230
    assert np.count_nonzero(np.diff(tempi)) <= 1
