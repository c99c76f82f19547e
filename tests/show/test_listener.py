"""Faults in the audio's delivery, faster than real time."""

import numpy as np
import pytest

from beatlight.audio.source import Block
from beatlight.show.listener import Listener
from beatlight.tracking import TempoSettings
from tests.support import music

RATE, SIZE, BPM = 16000, 400, 120
LOOP = music.play(np.arange(16) * 60 / BPM, RATE).astype(np.float32)[:, None]


def block(number, *, counted=None, ppm=0, late_s=0.0, stream=1):
    """The room's beats fall on every half second of the clock, whatever the card's crystal."""
    room_s = (number * SIZE + np.arange(SIZE + 1)) / (RATE * (1 + ppm / 1e6))
    samples = LOOP.take(np.round(room_s[:-1] * RATE).astype(int), axis=0, mode="wrap")
    end = ((number if counted is None else counted) + 1) * SIZE
    return Block(samples, RATE, end, room_s[-1] + late_s, stream)


def error_s(listener, now):
    state = listener.state(now)
    assert state.locked
    phase = state.at(listener.audio_s(now)).phase
    return ((phase - now * BPM / 60 + 0.5) % 1 - 0.5) * 60 / BPM


@pytest.fixture
def listener():
    listener = Listener(TempoSettings(), "auto")
    for number in range(400):
        listener.hear(block(number))
    return listener


@pytest.mark.parametrize("ppm", [-200, 200])
def test_a_card_200_ppm_off_gathers_no_lag(ppm):
    listener, jitter, errors_s = Listener(TempoSettings(), "auto"), np.random.default_rng(0), []
    for number in range(1, 40 * 180 + 1):  # uncorrected, three minutes would make 36 ms
        listener.hear(heard := block(number, ppm=ppm, late_s=jitter.exponential(0.004)))
        if number % 1200 == 0:
            errors_s.append(error_s(listener, heard.arrival))
    assert np.abs(errors_s).max() < 0.012


@pytest.mark.parametrize("counted", [True, False], ids=["dropped by us", "lost by the card"])
@pytest.mark.parametrize("missing", [1, 10, 50])
def test_a_short_gap_is_coasted_over(listener, missing, counted):
    before_s = error_s(listener, 10)
    for number in range(400 + missing, 640):
        listener.hear(heard := block(number, counted=number if counted else number - missing))
        assert listener.state(heard.arrival).locked
    assert error_s(listener, 16) == pytest.approx(before_s, abs=0.005)


def test_the_beat_is_kept_when_a_backlog_overflows_the_pipe(listener):
    """After a pause of 5 s, the first 2.7 s of it come at once and the rest is dropped."""
    for number in range(400, 508):
        listener.hear(block(number)._replace(arrival=15))
    listener.hear(heard := block(600))
    assert abs(error_s(listener, heard.arrival)) < 0.012


def test_time_never_runs_backwards_when_a_backlog_follows_the_idling(listener):
    idle = listener.state(15)
    assert (idle.locked, idle.time) == (False, pytest.approx(15))
    beats, times = [], [idle.time]
    for number in range(400, 720):
        beats += listener.hear(heard := block(number))
        times.append(listener.state(max(heard.arrival, 15)).time)
    assert times == sorted(times)
    assert beats[0].time > 15
    assert abs(error_s(listener, 18)) < 0.012


def test_seconds_run_on_across_a_restart_of_the_microphone(listener):
    assert not listener.is_hearing(12)
    beats = []
    for number in range(1210, 1600):
        beats += listener.hear(block(number, counted=number - 1210, stream=2))
    assert listener.state(40).time == pytest.approx(40, abs=0.03)
    assert beats[-1].time == pytest.approx(round(2 * beats[-1].time) / 2, abs=0.012)
