"""What the tracker does with music, all of it synthesised."""

import numpy as np
import pytest

from beatlight import BeatTracker
from beatlight.audio.demo import Demo, demo_beats
from beatlight.tracking import TempoSettings
from tests.support import music
from tests.support.music import RATE, errors_s, hiss, track
from tests.support.talk import talk


@pytest.mark.parametrize("bpm", [105, 105.6, 113.3, 120, 127.5, 138.9, 149.4, 150])
def test_a_steady_tempo_is_read_within_a_fifth(bpm):
    truth = music.steady(bpm, 20)
    beats, _ = track(music.play(truth))
    assert all(abs(beat.bpm - bpm) < 0.2 for beat in beats if beat.time > 12)
    assert abs(errors_s(beats, truth, 5)).max() < 0.012


@pytest.mark.parametrize("rate", [16000, 22050, 44100, 48000, 96000])
def test_every_sample_rate_gives_the_same_beats(rate):
    truth = music.steady(123.4, 15)
    beats, state = track(music.play(truth, rate), rate)
    assert state.bpm == pytest.approx(123.4, abs=0.1)
    reference = errors_s(track(music.play(truth))[0], truth, 5)
    assert errors_s(beats, truth, 5) == pytest.approx(reference, abs=0.002)


@pytest.mark.parametrize("onset", ["energy", "band-flux", "spectral-flux"])
def test_the_plain_onset_stages_find_a_plain_beat(onset):
    truth = music.steady(126, 20)
    beats, state = track(music.play(truth, bass=0, hats=0), onset=onset)
    assert state.bpm == pytest.approx(126, abs=0.5)
    assert abs(errors_s(beats, truth, 8)).max() < 0.02


@pytest.mark.parametrize(
    "microphone",
    [
        pytest.param(lambda audio: audio / audio.std() * 0.001, id="-60 dBFS"),
        pytest.param(lambda audio: audio / audio.std() * 0.001 + 0.3, id="quiet, with DC"),
        pytest.param(lambda audio: np.clip(20 * audio, -1, 1), id="clipped"),
        pytest.param(lambda audio: (audio * 30000).astype(np.int16), id="integers"),
    ],
)
def test_no_gain_setting_is_needed(microphone):
    truth = music.steady(128, 15)
    assert abs(errors_s(track(microphone(music.play(truth)))[0], truth, 5)).max() < 0.015


@pytest.mark.parametrize("loud", [{"bass": 0.8}, {"hats": 0.3}, {"bass": 0.6, "hats": 0.2}])
@pytest.mark.parametrize("bpm", [110, 126, 145])
def test_loud_off_beats_do_not_pull_it_half_a_beat(loud, bpm):
    truth = music.steady(bpm, 20)
    assert abs(errors_s(track(music.play(truth, **loud))[0], truth, 5)).max() < 0.02


@pytest.mark.parametrize("bpm", [105, 124, 148])
def test_it_coasts_through_a_break_and_is_right_at_the_drop(bpm):
    truth = music.steady(bpm, 60)[:64]
    beats, _ = track(music.play(truth, rests=range(32, 48)))
    assert abs(errors_s(beats, truth, 5)).max() < 0.03
    assert min(beats, key=lambda beat: abs(beat.time - truth[48])).position == 1


@pytest.mark.parametrize("level_db", [-200, -60])
def test_silence_idles_it_within_four_seconds_and_music_wakes_it(level_db):
    tracker = BeatTracker(RATE)
    assert tracker.process(music.groove(120, 20))
    tracker.process(hiss(4, level_db))
    assert not tracker.state.locked
    assert not tracker.process(hiss(10, level_db, seed=1))
    tracker.process(music.groove(135, 5))
    assert tracker.state.locked
    assert tracker.state.bpm == pytest.approx(135, abs=1)


@pytest.mark.parametrize("voice", ["en-gb", "en-us+f3"])
def test_talk_idles_it_within_twelve_seconds_and_never_wakes_it(voice):
    tracker, speech = BeatTracker(RATE), talk(voice)
    tracker.process(music.groove(120, 20))
    tracker.process(speech[: 12 * RATE])
    assert not tracker.state.locked
    assert not tracker.process(speech[12 * RATE :])
    assert not track(speech)[0]


def test_hours_of_hiss_never_wake_it():
    rate = 16000
    tracker, rng = BeatTracker(rate), np.random.default_rng(0)
    for _ in range(120):
        assert not tracker.process(0.0005 * rng.standard_normal(60 * rate, np.float32))


@pytest.mark.parametrize("onset", ["energy", "band-flux", "spectral-flux"])
def test_hiss_does_not_wake_the_plain_stages(onset):
    assert not track(hiss(300), onset=onset)[0]


@pytest.mark.parametrize(("start", "change"), [(124, 1.04), (132, 0.96), (108, 1.04), (148, 1.04)])
def test_it_follows_a_pitch_fader_without_losing_a_beat(start, change):
    truth = music.ramp([(0, start), (20, start), (28, start * change), (40, start * change)])
    beats, state = track(music.play(truth))
    assert abs(errors_s(beats, truth, 5)).max() < 0.04
    assert state.bpm == pytest.approx(start * change, abs=0.2)


@pytest.mark.parametrize(("before", "after"), [(122, 140), (145, 110), (126, 130)])
def test_it_follows_a_cut_within_a_few_seconds(before, after):
    first, truth = music.groove(before, 40), music.steady(after, 15)
    beats, _ = track(np.concatenate([first, music.play(truth)]))
    cut_s = len(first) / RATE
    assert abs(errors_s(beats, truth + cut_s, cut_s + 5)).max() < 0.03


def positions(beats, truth):
    return [min(beats, key=lambda beat: abs(beat.time - time)).position for time in truth]


@pytest.mark.parametrize("first", [1, 2, 3, 4])
@pytest.mark.parametrize("meter", [4, "auto"])
def test_the_bar_is_found_wherever_listening_starts(first, meter):
    truth = music.steady(124, 25)
    beats, state = track(music.play(truth, first=first), meter=meter)
    assert state.meter == 4
    assert positions(beats, truth)[20:] == [(n + first - 1) % 4 + 1 for n in range(20, len(truth))]


@pytest.mark.parametrize("first", [1, 2, 3])
@pytest.mark.parametrize("meter", [3, "auto"])
def test_a_waltz_is_counted_in_three(first, meter):
    truth = music.steady(138, 25)
    beats, state = track(music.play(truth, meter=3, first=first, bass=0), meter=meter)
    assert state.meter == 3
    assert positions(beats, truth)[24:] == [(n + first - 1) % 3 + 1 for n in range(24, len(truth))]


def test_a_new_range_keeps_the_beat_and_the_spacing():
    truth, wide = music.steady(128, 24), TempoSettings().with_range(60, 200)
    tracker, halves = BeatTracker(RATE), np.array_split(music.play(truth), 2)
    beats = tracker.process(halves[0])
    tracker.retune(wide)
    beats += tracker.process(halves[1])
    assert abs(errors_s(beats, truth, 4)).max() < 0.012
    bank = tracker.state.bank
    assert np.diff(bank.bpm[bank.home]) == pytest.approx(45 / 39, rel=0.01)


def test_the_demo_is_followed_through_its_break_and_tempo_changes():
    demo, written = Demo(), demo_beats()
    truth = np.array([next(written).time_s for _ in range(180)])
    beats, _ = track(demo.read(round(truth[-1] + 1) * demo.sample_rate)[:, 0], demo.sample_rate)
    assert abs(errors_s(beats, truth, 4)).max() < 0.04
    assert positions(beats, truth)[16:] == [n % 4 + 1 for n in range(16, 180)]


def test_a_new_range_keeps_a_lock_that_is_only_just_made():
    tracker, chunks = BeatTracker(RATE), iter(np.array_split(music.groove(128, 8), 300))
    while not tracker.state.locked:
        tracker.process(next(chunks))
    for number, chunk in enumerate(chunks):
        tracker.retune(TempoSettings().with_range(100, 140 + number % 2))
        tracker.process(chunk)
        assert tracker.state.locked


@pytest.mark.parametrize("home", [(100, 155), (60, 200)])
def test_a_fast_song_that_is_being_followed_is_kept_when_the_range_widens(home):
    truth, settings = music.steady(170, 30), TempoSettings(outside="follow")
    tracker, halves = BeatTracker(RATE, settings), np.array_split(music.play(truth), 2)
    beats = tracker.process(halves[0])
    tracker.retune(settings.with_range(*home))
    beats += tracker.process(halves[1])
    assert abs(errors_s(beats, truth, 8)).max() < 0.02


@pytest.mark.parametrize("bpm", [84, 100, 126])
def test_a_bare_drum_kit_is_music(bpm):
    truth = music.steady(bpm, 20)
    beats, _ = track(music.play(truth, bass=0, pads=0))
    assert abs(errors_s(beats, truth, 5)).max() < 0.03
