"""Pauses, cross-rhythms, faint sound, and sound that is periodic without being music."""

import numpy as np
import pytest
from scipy import signal

from beatlight import BeatTracker
from beatlight.show.renderer import Renderer
from tests.support import music
from tests.support.light import settings
from tests.support.music import RATE, errors_s, hiss, struck, track


@pytest.mark.parametrize("bpm", [96, 124, 143])
@pytest.mark.parametrize(("gap_beats", "within_s"), [(-0.5, 7), (0.5, 6), (1.5, 4), (3.5, 4)])
def test_it_is_soon_back_when_the_beat_moves_by_half(bpm, gap_beats, within_s):
    """With no pause before it, the move is at first taken for syncopation."""
    truth = music.steady(bpm, 45)
    audio, at, gap = music.play(truth), 30 * RATE, round(gap_beats * 60 / bpm * RATE)
    moved = np.concatenate([audio[:at], np.zeros(max(gap, 0)), audio[at - min(gap, 0) :]])
    beats, _ = track(moved + hiss(len(moved) / RATE, -70))
    back_s = (at + max(gap, 0)) / RATE + within_s
    assert abs(errors_s(beats, truth + gap / RATE, back_s)).max() < 0.03


@pytest.mark.parametrize("bpm", [110, 128, 145])
def test_it_rides_out_four_bars_in_which_only_the_off_beats_are_struck(bpm):
    truth = music.steady(bpm, 60)[:72]
    audio = music.play(truth, rests=range(40, 56))
    off_beats = music.play(truth, bass=0.4, hats=0.15) - music.play(truth, bass=0, hats=0)
    passage = slice(*(truth[[40, 56]] * RATE).astype(int))
    audio[passage] += off_beats[passage]
    assert abs(errors_s(track(audio)[0], truth, 5)).max() < 0.05


@pytest.mark.parametrize("bpm", [100, 126])
def test_a_fill_of_three_misplaced_beats_makes_no_stumble(bpm):
    truth = music.steady(bpm, 35)
    played = truth.copy()
    played[40:43] += 0.2
    assert abs(errors_s(track(music.play(played))[0], truth, 5)).max() < 0.04


DOUBLED = pytest.mark.xfail(reason="a limit that docs/accuracy.md states", strict=True)


@pytest.mark.parametrize("bpm", [*(pytest.param(bpm, marks=DOUBLED) for bpm in (92, 100)), 108])
def test_three_three_two_is_on_the_beat(bpm):
    time, truth = np.arange(RATE // 5) / RATE, music.steady(bpm, 30)
    kick = np.sin(2 * np.pi * (48 * time - 2 * np.expm1(-60 * time))) * np.exp(-18 * time)
    rim = hiss(0.2, -8) * np.exp(-40 * time)
    hat = np.diff(hiss(0.2, -30, seed=1), prepend=0) * np.exp(-80 * time)
    parts = [(kick, 0), (kick, 3), (rim, 6), *((hat, step) for step in (0, 2, 4, 6))]
    audio = sum(struck(truth[::2] + step * 15 / bpm, sound, 30.1) for sound, step in parts)
    assert abs(errors_s(track(0.4 * audio + hiss(30.1, -70))[0], truth, 7)).max() < 0.03


@pytest.mark.parametrize("onset", ["accent", "spectral-flux", "band-flux", "energy"])
@pytest.mark.parametrize("hz", [49.97, 50, 50.02, 60])
def test_mains_buzz_wakes_nothing(hz, onset):
    time = np.arange(60 * RATE) / RATE
    buzz = sum(np.sin(2 * np.pi * hz * k * time) / k for k in range(1, 20))
    assert not track(0.003 * buzz + hiss(60, -75), onset=onset)[0]


@pytest.mark.parametrize("under_db", [10, 20])
@pytest.mark.parametrize("kind", ["hiss", "whine", "rumble"])
def test_noise_from_the_strips_own_current_does_not_keep_it_going(kind, under_db):
    song, tracker = music.groove(124, 20), BeatTracker(RATE)
    audio = np.append(song, np.zeros(25 * RATE))
    noise = {
        "hiss": hiss(len(audio) / RATE, 0),
        "whine": np.sin(2 * np.pi * 2000 * np.arange(len(audio)) / RATE),
        "rumble": signal.lfilter([1], [1, -0.97], hiss(len(audio) / RATE, 0)),
    }[kind]
    # As loud as that on average, over a pulse whose mean current is a fifth of its peak.
    noise *= song.std() * 10 ** (-under_db / 20) / noise.std() / 0.3
    renderer, current, beats = Renderer(settings("pulse", {"gamma": 2.2})), 0, []
    for start in range(0, len(audio) - 441, 441):
        part, now = slice(start, start + 441), (start + 441) / RATE
        beats += tracker.process(audio[part] + noise[part] * current)
        current = min(renderer.render(tracker.state, now, now)[0].mean() / 115, 1)
    assert len(song) / RATE - 1 < beats[-1].time < len(song) / RATE + 15


@pytest.mark.parametrize("bpm", [94, 126])
def test_the_beats_are_the_same_at_11025_hz(bpm):
    truth = music.steady(bpm, 20)
    low_rate = signal.resample_poly(music.play(truth), 1, 2)
    assert abs(errors_s(track(low_rate, RATE // 2)[0], truth, 5)).max() < 0.015


@pytest.mark.parametrize("change_db", [-40, -30, 30])
def test_no_beat_is_lost_when_the_volume_changes(change_db):
    truth = music.steady(122, 35)
    audio = 0.1 * music.play(truth)
    audio[15 * RATE :] *= 10 ** (change_db / 20)
    assert abs(errors_s(track(audio)[0], truth, 5)).max() < 0.02


@pytest.mark.parametrize("bpm", [100, 128])
def test_a_small_loudspeaker_under_louder_noise_earns_a_lock(bpm):
    truth = music.steady(bpm, 20)
    small = signal.butter(3, [400, 4000], "band", fs=RATE, output="sos")
    thin = signal.sosfilt(small, music.play(truth, bass=0.05))
    noise = signal.lfilter([1], [1, -0.8], hiss(len(thin) / RATE, 0))
    beats, _ = track(0.01 * (thin / thin.std() + 1.4 * noise / noise.std()))
    assert abs(errors_s(beats, truth, 8)).max() < 0.05
