"""When sound from a pipe is heard, for writers of every temper, on a made-up clock."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from beatlight.audio.pcm import PcmFormat
from beatlight.audio.pipe.pacing import HELD_AHEAD_S, Pacer
from beatlight.audio.pipe.rate import USUAL_RATES_HZ, RateMeter
from beatlight.audio.pipe.reader import BLOCK_S, Sound

BLOCK = Sound(np.zeros((400, 1), np.float32), 8000)


def play(written_at):
    """Returns when each block was read and when it was heard, given when it was written."""
    pacer, now, read_at, blocks = Pacer(), 0.0, [], []
    rest_s = 0.0
    for written in written_at:
        before, now = now, max(now + rest_s, written) + 1e-5
        for moment in np.arange(before, now, 0.3):
            blocks += pacer.take(moment)
        read_at.append(now)
        rest_s = pacer.put(BLOCK, now)
    while not pacer.is_empty:
        now += 0.3
        blocks += pacer.take(now)
    return np.array(read_at), blocks


def heard_at(blocks):
    return np.array([block.arrival for block in blocks])


def in_real_time(seconds):
    return np.arange(round(seconds / BLOCK_S)) * BLOCK_S


@given(pile_s=st.floats(0.1, 7.5), at_s=st.sampled_from([0, 5]), seed=st.integers(0, 99))
def test_what_piled_up_before_the_start_or_in_a_stall_is_caught_up_on(pile_s, at_s, seed):
    played = in_real_time(20)
    jitter = np.random.default_rng(seed).uniform(0, 0.01, len(played))
    is_piled = (played >= at_s) & (played < at_s + pile_s)
    _, blocks = play(np.where(is_piled, at_s + pile_s, played + jitter))
    later = played[played > at_s + pile_s + 1.3]
    assert heard_at(blocks)[-len(later) :] == pytest.approx(later, abs=0.011)


def test_so_is_half_a_minute_that_a_recorder_saved_up():
    played = in_real_time(50)
    _, blocks = play(np.where((played >= 5) & (played < 35), 35, played))
    later = played[played > 36.3]
    assert heard_at(blocks)[-len(later) :] == pytest.approx(later, abs=0.001)


def test_a_writer_with_no_clock_is_held_to_real_time_and_loses_nothing():
    played = in_real_time(60)
    read_at, blocks = play(np.zeros(len(played)))
    assert heard_at(blocks) == pytest.approx(played, abs=0.001)
    assert played[-1] - read_at[-1] == pytest.approx(HELD_AHEAD_S + BLOCK_S, abs=0.01)
    assert len({block.stream for block in blocks}) == 1


@pytest.mark.parametrize("speed", [1.5, 3, 20])
def test_so_is_one_that_is_only_as_fast_as_its_download(speed):
    played = in_real_time(90)
    assert heard_at(play(played / speed)[1]) == pytest.approx(played, abs=0.001)


@pytest.mark.parametrize("burst_s", [0.2, 1, 6])
def test_bursts_are_smoothed(burst_s):
    played = in_real_time(30)
    _, blocks = play((played + 1e-6) // burst_s * burst_s)
    assert heard_at(blocks) == pytest.approx(played, abs=0.001)


@pytest.mark.parametrize("speed", [0.998, 1.002])
def test_a_clock_that_is_a_little_off_builds_up_no_delay(speed):
    written = in_real_time(900) / speed
    _, blocks = play(written)
    assert heard_at(blocks) == pytest.approx(written, abs=0.005)
    assert len({block.stream for block in blocks}) == 1


def measured_rates(written_at, believed_hz):
    meter, rates = RateMeter(), set()
    for now in written_at:
        meter.count(round(BLOCK_S * believed_hz) * 4, now)
        rates.add(meter.fitting(PcmFormat(believed_hz, "16", 2)).sample_rate)
    return rates


@given(true_hz=st.sampled_from(USUAL_RATES_HZ[4:]), write_s=st.sampled_from([0.01, 0.023, 0.1]))
def test_another_rate_is_measured_within_six_seconds(true_hz, write_s):
    complete_at = np.arange(0, 6, BLOCK_S * 44100 / true_hz)
    assert measured_rates(np.ceil(complete_at / write_s) * write_s, 44100) == {44100, true_hz}


@given(lost_s=st.floats(0.02, 3), at_s=st.floats(0, 10), is_made_up=st.booleans())
def test_a_stall_or_a_loss_is_not_another_rate(lost_s, at_s, is_made_up):
    played = in_real_time(20)
    late = np.maximum(played, at_s + lost_s) if is_made_up else played + lost_s
    assert measured_rates(np.where(played < at_s, played, late), 48000) == {48000}
