"""The scheduler's ticks and MIDI's transport, as a receiver that only counts would play them."""

from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from beatlight.clocks.base import DueTick, Status
from beatlight.clocks.midi import START, Transport
from beatlight.clocks.scheduler import Scheduler
from beatlight.clocks.ticks import CHASE_LIMIT
from beatlight.show.manual.override import Override
from tests.support.light import on_beat, steady


class Played(NamedTuple):
    ticks: np.ndarray
    beats: np.ndarray
    downbeats: np.ndarray
    messages: str  # [ for Start and ] for Stop


def played(states, fps=60, meter=4):
    scheduler, transport = Scheduler(with_ticks=True), Transport()
    ticks, counted, count, messages = [], [], None, ""
    for state in states:
        for moment, event in scheduler.process(state, state.time, 1 / fps):
            sent = transport.stop() if isinstance(event, Status) and not event.locked else []
            if isinstance(event, DueTick):
                ticks.append(moment)
                if count is not None:
                    counted.append((moment, count))
                    count += 1
                sent = transport.after(event)
            for message in sent:
                count, messages = (
                    (0, messages + "[") if message == START else (None, messages + "]")
                )
    beats, downbeats = ([at for at, n in counted if n % every == 0] for every in (24, 24 * meter))
    return Played(np.array(ticks), np.array(beats), np.array(downbeats), messages)


def music(seconds, beats_at, bpm_at=lambda _: 120, fps=60):
    times = np.arange(round(seconds * fps)) / fps
    return [on_beat(beats_at(time), bpm_at(time), time=time) for time in times]


@pytest.mark.parametrize(("fps", "bpm", "meter"), [(10, 200, 4), (60, 127, 3), (240, 61, 4)])
def test_ticks_are_even_and_playing_starts_on_the_first_whole_downbeat(fps, bpm, meter):
    period_s = 60 / bpm
    result = played(steady(14.5 * period_s, bpm, fps, meter)[3:], fps, meter)
    assert np.diff(result.ticks) == pytest.approx(period_s / 24)
    assert result.beats == pytest.approx(np.arange(meter, 15) * period_s)
    assert result.messages == "["


def test_a_receiver_gets_a_beat_of_ticks_before_it_is_started():
    assert played(steady(5)[100:]).downbeats == pytest.approx([4])


@pytest.mark.parametrize("jump_beats", [0.03, -0.2, 0.45, -0.45])
def test_a_jump_of_phase_is_closed_by_stretching_and_the_count_holds(jump_beats):
    result = played(music(9, lambda time: 2 * time + jump_beats * (time > 3.1)))
    assert abs(np.diff(result.ticks) * 48 - 1).max() <= CHASE_LIMIT + 1e-9
    assert result.downbeats[-2:] == pytest.approx(np.array([6, 8]) - jump_beats / 2, abs=1e-3)
    assert result.messages == "["


@pytest.mark.parametrize("jump_beats", [1, 2, -1])
def test_a_moved_downbeat_starts_it_again_there_and_the_ticks_go_on_evenly(jump_beats):
    result = played(music(9, lambda time: 2 * time + jump_beats * (time > 4.6)))
    assert np.diff(result.ticks) == pytest.approx(1 / 48)
    assert result.messages == "[]["
    assert (result.downbeats[-2:] + jump_beats / 2 + 1) % 2 == pytest.approx(1)


def test_between_songs_it_is_stopped_and_the_ticks_go_on():
    next_song = music(12, lambda time: time * 2.5 + 0.37, lambda _: 150)[420:]
    result = played(steady(5) + steady(7, locked=False)[300:] + next_song)
    assert result.messages == "[]["
    assert np.diff(result.ticks[result.ticks < 7]) == pytest.approx(1 / 48)
    assert not any((result.beats > 5) & (result.beats < 7))
    assert result.downbeats[2:] == pytest.approx((np.array([20, 24, 28]) - 0.37) / 2.5, abs=1e-3)


def test_skipped_frames_cause_no_burst_and_cost_no_tick():
    result = played([state for state in steady(9) if not 3 < state.time < 3.15])
    assert np.diff(result.ticks).min() >= (1 - CHASE_LIMIT) / 48 - 1e-9
    assert result.downbeats == pytest.approx([2, 4, 6, 8], abs=0.06)
    assert (result.messages, result.downbeats[-1]) == ("[", pytest.approx(8))


@pytest.mark.parametrize(
    ("actions", "bar_s", "one_s"),
    [
        ({3.5: "one"}, 2, 3.5),
        ({3.0: "tap", 3.6: "tap", 4.2: "tap", 4.8: "tap"}, 2.4, 3.0),
        ({3.0: "double"}, 1, 0),
    ],
)
def test_it_obeys_a_persons_corrections(actions, bar_s, one_s):
    override, waiting, states = Override(), dict(actions), []
    for heard in steady(16):
        if action := waiting.pop(round(heard.time, 6), None):
            override.ask(action, heard.time)
        states.append(override.process(heard, heard.time, heard.time).at(heard.time))
    bars = (played(states).downbeats[-2:] - one_s) / bar_s
    assert bars == pytest.approx(round(bars[0]) + np.arange(2), abs=1e-3)


@given(st.lists(st.tuples(st.floats(-6, 6), st.floats(60, 200)), min_size=1, max_size=4))
def test_whatever_jumps_it_ends_in_step_with_no_tick_out_of_its_stride(jumps):
    states, beats = [], 100.0
    for number, (jump_beats, bpm) in enumerate(jumps, 1):
        beats += jump_beats
        for _ in range(round(30 * 60 / bpm * (15 if number == len(jumps) else 2.3))):
            states.append(on_beat(beats, bpm, time=len(states) / 30))
            beats += bpm / 60 / 30
    result, tempi = played(states, 30), [bpm for _, bpm in jumps]
    tick_bpm = 2.5 / np.diff(result.ticks)
    assert min(tempi) / 1.101 < tick_bpm.min() <= tick_bpm.max() < max(tempi) / 0.899
    assert (states[-1].at(result.downbeats[-1]).beats + 2) % 4 == pytest.approx(2, abs=0.002)
