"""Sections, energy, phrases and songs, through the real tracker."""

from functools import cache
from itertools import groupby

import numpy as np
import pytest
from scipy import signal

from beatlight import BeatTracker
from beatlight.audio.demo import Demo
from beatlight.tracking.bands import BAND_COUNT
from beatlight.tracking.events import EventTeller
from beatlight.tracking.form.registers import UPDATE_S
from beatlight.tracking.form.songs import Songs
from tests.support import music

BEAT_S = 0.48


def hear(audio, rate=music.RATE):
    tracker, teller, states, events = BeatTracker(rate), EventTeller(), [], []
    for start in range(0, len(audio), rate // 10):
        beats = tracker.process(audio[start : start + rate // 10])
        states.append(tracker.state)
        events += teller.tell(tracker.state, beats)
    return states, [(it["kind"], it["time"]) for it in events if it["event"] == "section"]


@cache
def song(*rests):
    return music.play(0.2 + BEAT_S * np.arange(108), rests=range(*rests))


def clipped(audio):
    heavy = audio + 3 * signal.sosfilt(signal.butter(1, 100, fs=music.RATE, output="sos"), audio)
    return np.clip(4 * heavy / heavy.std(), -1, 1)


def chords(seconds, semitones=0):
    """Slow swells with no pulse."""
    rng, parts = np.random.default_rng(0), []
    while sum(map(len, parts)) < seconds * music.RATE:
        time = np.arange(int(rng.uniform(1.5, 4) * music.RATE)) / music.RATE
        notes_hz = 220 * 2 ** ((semitones + rng.choice([0, 3, 5, 7, 10, 12, 15], 3)) / 12)
        tones = [np.sin(2 * np.pi * hz * k * time) / k for hz in notes_hz for k in range(1, 6)]
        parts.append(0.03 * sum(tones) * np.sin(np.pi * time / time[-1]) ** 2)
    return np.concatenate(parts)[: seconds * music.RATE]


@pytest.mark.parametrize(
    "microphone", [np.array, lambda audio: audio / 300, clipped], ids=["line", "faint", "clipping"]
)
def test_a_break_is_told_and_its_drop_is_known_within_a_beat(microphone):
    _, sections = hear(microphone(song(40, 64)))
    kinds, times = zip(*sections, strict=True)
    assert kinds == ("groove", "break", "drop", "groove")
    _, break_beat, drop_beat, groove_beat = (np.array(times) - 0.2) / BEAT_S
    assert 45 < break_beat < 49
    assert 64 < drop_beat < 65
    assert 95 < groove_beat < 99


def test_a_fill_of_one_bar_is_neither_a_break_nor_a_drop():
    assert [kind for kind, _ in hear(song(44, 48))[1]] == ["groove"]


def test_energy_sinks_in_a_break_and_phrases_start_at_the_drop():
    states = hear(song(40, 60))[0]

    def at(beat):
        return states[round((0.2 + beat * BEAT_S) * 10)]

    assert at(55).energy < 0.3 < 0.55 < at(70).energy
    for beat, since in (62.5, 2.5), (85.5, 25.5), (94.5, 2.5):
        assert at(beat).beats - at(beat).phrase_start == pytest.approx(since, abs=0.4)


def test_the_demo_has_a_build_and_its_pitch_fader_starts_no_new_song():
    states, sections = hear(Demo().read(85 * 48000)[:, 0], 48000)
    assert " ".join(kind for kind, _ in sections).endswith("groove break build drop")
    assert states[-1].song == 1


def test_a_volume_that_is_turned_down_does_not_stay_a_break():
    audio = music.groove(125, 80)
    audio[20 * music.RATE :] /= 10
    assert hear(audio)[1][-1][0] == "groove"


@pytest.mark.parametrize(
    ("gap_s", "bpm", "songs"), [(0, 138, 2), (7, 120, 2), (0, 120, 1), (1, 120, 1)]
)
def test_a_new_song_is_told_by_its_tempo_or_by_a_pause(gap_s, bpm, songs):
    parts = music.groove(120, 24), music.hiss(gap_s), music.groove(bpm, 12)
    states = hear(np.concatenate(parts))[0]
    assert [number for number, _ in groupby(it.song for it in states)] == list(range(songs + 1))


@pytest.mark.parametrize(("played_s", "songs"), [(8, 1), (30, 2)])
def test_a_tempo_that_is_corrected_in_a_songs_first_moments_starts_no_new_song(played_s, songs):
    counter, bands = Songs(), np.ones((4, BAND_COUNT), np.float32)
    for bpm, seconds in (93, played_s), (None, 3), (88, 10):
        for _ in range(round(seconds / UPDATE_S)):
            counter.update(bpm, True, bands)
    assert counter.number == songs


@pytest.mark.parametrize("gap_s", [0, 5])
def test_a_song_that_is_quieter_than_the_last_is_no_break(gap_s):
    parts = music.groove(125, 40), music.hiss(gap_s), music.groove(100, 22) / 2
    assert {state.section for state in hear(np.concatenate(parts))[0][-100:]} <= {"groove", "drop"}


def test_a_song_that_is_mixed_in_at_the_same_tempo_is_told_by_its_key():
    drums = music.groove(120, 96, pads=0)[: 95 * music.RATE]
    states = hear(drums + 2 * np.append(chords(60), chords(35, semitones=1)))[0]
    assert (states[595].song, states[-1].song) == (1, 2)


def test_music_with_no_pulse_is_still_music():
    states = hear(chords(25) + music.hiss(25))[0]
    assert all(state.has_music for state in states[100:])


def test_hum_and_a_slammed_door_are_not_music():
    time = np.arange(20 * music.RATE) / music.RATE
    audio = music.hiss(20) + 0.01 * sum(np.sin(2 * np.pi * 50 * k * time) / k for k in range(1, 30))
    audio += (time > 12) * np.sin(2 * np.pi * 60 * time) * np.exp(-3 * abs(time - 12))
    states, sections = hear(audio)
    assert not sections
    assert not any(state.has_music for state in states)


@pytest.mark.parametrize("gap_s", [3, 5, 40])
@pytest.mark.parametrize("noise_db", [-70, -55])
def test_a_song_that_starts_after_a_pause_is_no_drop(gap_s, noise_db):
    parts = music.groove(125, 16), music.hiss(gap_s, noise_db), music.groove(128, 8)
    assert hear(np.concatenate(parts))[0][-1].drops == 0
