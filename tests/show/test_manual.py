"""Tap, beat one, half, double and hold, on a perfect beat and a clock that the test moves."""

import math
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from beatlight.effects.arranging import EFFECTS
from beatlight.show.manual.override import Override
from beatlight.show.manual.taps import Taps
from beatlight.tracking import BeatState
from tests.support.light import flashes_a_second, on_beat, play, settings

FPS = 50
CLOCK_S = 1000  # the wall clock is not the audio's


def music(bpm=120, meter=4):
    def heard(time):
        beats = time * bpm / 60
        return on_beat(beats, bpm, meter, phrase_start=int(beats // (8 * meter)) * 8 * meter)

    return heard


def silence(_):
    return BeatState()


def taps(first_s, bpm, count=4):
    return [(first_s + number * 60 / bpm, "tap") for number in range(count)]


def shown(heard, actions, seconds, late_s=0.0, fps=FPS, override=None):
    """Each frame's state. The tracker's is always a little old, as in the show."""
    override, waiting, states = override or Override(), sorted(actions), []
    for time in np.arange(round(seconds * fps) + 1) / fps:
        while waiting and waiting[0][0] + late_s <= time:
            made_s, action = waiting.pop(0)
            override.ask(action, CLOCK_S + made_s)
        state = override.process(heard(max(time - 0.03, 0)), time, CLOCK_S + time)
        states.append(state.at(time) if state.locked else replace(state, time=time))
    return states


def downbeats(states, after_s):
    """When they fall."""
    return [
        state.time - state.phase * 60 / state.bpm
        for before, state in pairwise(states)
        if state.time > after_s + 0.1
        and state.position == 1
        and math.floor(state.beats) > math.floor(before.beats)
    ]


def test_left_alone_it_hands_on_the_very_same_state():
    heard, override = on_beat(3.2), Override()
    assert override.process(heard, 1.7, CLOCK_S) is heard
    assert override.manual is None


@pytest.mark.parametrize("late_s", [0, 0.4])
@pytest.mark.parametrize("heard", [silence, music(137)])
def test_taps_set_tempo_and_bar_from_when_they_were_made(heard, late_s):
    states = shown(heard, taps(1.03, 100), 12, late_s)
    assert (states[-1].locked, states[-1].bpm) == (True, pytest.approx(100))
    assert downbeats(states, 5) == pytest.approx([5.83, 8.23, 10.63], abs=1e-6)


def test_two_taps_change_nothing():
    assert not any(state.locked for state in shown(silence, taps(1, 100, 2), 4))


def test_an_unsteady_hand_is_evened_out():
    rng, errors = np.random.default_rng(1), []
    for _ in range(100):
        counter = Taps()
        *_, tempo = (counter.tap(n * 0.5 + rng.normal(0, 0.02)) for n in range(12))
        errors.append(abs(tempo.bpm - 120))
    assert np.median(errors) < 0.4
    assert max(errors) < 1.5


@pytest.mark.parametrize(
    ("times", "bpm"),
    [
        ([0, 0.5, 0.53, 1, 1.5], 120),  # a bounce
        ([0, 0.5, 1, 2, 2.5, 3], 120),  # a missed tap
        ([0, 0.5, 1, 1.75, 2.5], 80),  # a change of mind
        ([0, 0.5, 1, 9, 9.4, 9.8], 150),  # after a pause
        ([5, 5.5, 6, 3, 3.4, 3.8], 150),  # the latency was lowered
        ([0, *np.arange(0.5, 5, 0.03)], None),  # the key is held down
    ],
)
def test_slips_of_the_hand(times, bpm):
    counter = Taps()
    tempi = [tempo.bpm for time in times if (tempo := counter.tap(time))]
    assert tempi[-1:] == pytest.approx([bpm] if bpm else [])


@pytest.mark.parametrize(("first_s", "speed"), [(2.5, 1), (2.25, 1), (2.5, 0.5), (2.25, 2)])
def test_taps_along_with_the_music_take_its_exact_timing_and_do_not_drift(first_s, speed):
    states = shown(music(), taps(first_s - 0.03, 120.8 * speed), 60)
    assert states[-1].bpm == 120 * speed
    bars = (np.array(downbeats(states, 10)) - first_s) / (2 / speed)
    assert bars == pytest.approx(bars.round(), abs=1e-6)


@pytest.mark.parametrize("error_s", [-0.15, 0, 0.15])
def test_beat_one_moves_the_bar_and_the_phrase_but_not_the_beat(error_s):
    states = shown(music(), [(4.5 + error_s, "one")], 20)
    assert [state.beats for state in states] == pytest.approx([2 * it.time for it in states])
    assert states[round(5.1 * FPS)].position == 2
    assert downbeats(states, 5)[:2] == pytest.approx([6.5, 8.5])
    assert states[-1].phrase_start == 33


def test_beat_one_brings_a_held_tempo_back_in_step():
    states = shown(music(), [(1, "hold"), (4.6, "one")], 10)
    assert downbeats(states, 5) == pytest.approx([6.6, 8.6])


@pytest.mark.parametrize(
    ("actions", "bpm", "wanted"),
    [
        (["half"], 60, [8, 12, 16]),
        (["half", "half"], 60, [8, 12, 16]),
        (["double"], 240, [7, 8, 9]),
        (["half", "double"], 120, [8, 10, 12]),
    ],
)
def test_half_and_double_keep_the_musics_downbeats(actions, bpm, wanted):
    states = shown(music(), [(2.7 + n / 10, action) for n, action in enumerate(actions)], 17)
    assert states[-1].bpm == bpm
    assert downbeats(states, 6.5)[:3] == pytest.approx(wanted)


def test_what_cannot_be_done_is_refused_with_the_reason():
    shown(silence, [], 1, override=(override := Override()))
    for action in "one", "half", "double", "hold":
        assert override.ask(action, CLOCK_S) == "there is no beat yet; tap one first"
    shown(music(170), [], 1, override=override)
    assert "would be 340 BPM" in override.ask("double", CLOCK_S)
    shown(music(170), [(0, "half")], 1, override=override)
    assert override.ask("half", CLOCK_S) == "it is at half speed already"


def two_songs(time):
    if time < 30:
        return music(120)(time)
    return replace(music(140)(time) if time > 33 else BeatState(), song=1)


@pytest.mark.parametrize(
    ("actions", "bpm"),
    [
        (taps(2, 100), 140),
        ([(2, "half")], 140),
        ([(2, "hold")], 120),
        ([(2, "hold"), *taps(3, 100)], 100),
        (taps(25, 100), 100),  # made for the new song, before the tracker knew of it
    ],
)
def test_a_new_song_ends_every_correction_but_a_hold(actions, bpm):
    assert shown(two_songs, actions, 40)[-1].bpm == pytest.approx(bpm)


def test_losing_the_microphone_is_no_new_song():
    def heard(time):
        return replace(music()(time), song=3) if time < 30 else BeatState()

    assert shown(heard, taps(2, 100), 35)[-1].bpm == pytest.approx(100)


def test_half_speed_outlasts_a_break_in_the_same_song():
    states = shown(lambda time: music()(time) if time % 8 < 5 else BeatState(), [(2, "half")], 12)
    assert [states[n * FPS].locked for n in (4, 6, 10)] == [True, False, True]
    assert states[-1].bpm == 60


@pytest.mark.parametrize(("actions", "lasts_s"), [([], 600), ([(3, "hold")], 3600)])
def test_a_forgotten_tempo_ends_by_itself(actions, lasts_s):
    states = shown(silence, taps(0, 60) + actions, lasts_s + 10, fps=1)
    assert [states[lasts_s].locked, states[-1].locked] == [True, False]


scripts = st.lists(
    st.one_of(
        st.tuples(st.floats(0, 8), st.sampled_from(["one", "half", "double", "hold", "auto"])).map(
            lambda action: [action]
        ),
        st.builds(taps, st.floats(0, 4), st.floats(50, 290)),
    ),
    max_size=8,
).map(lambda runs: [action for run in runs for action in run])


@given(scripts, st.floats(60, 200), st.sampled_from([3, 4]))
def test_whatever_is_pressed_the_beat_never_jumps_and_auto_brings_the_trackers_back(
    script, bpm, meter
):
    override, heard = Override(), music(bpm, meter)
    states = shown(heard, [*script, (8.1, "auto")], 16, override=override)
    for before, state in pairwise(states):
        pace = max(before.bpm, state.bpm) / 60 / FPS
        assert 0 < state.beats - before.beats <= 1.41 * pace
        assert (state.half_phase - before.half_phase + 1e-9) % 1 <= 0.71 * pace
        assert state.phrase_start <= state.beats + 1e-9
        assert (math.floor(state.beats) - state.phrase_start) % meter + 1 == state.position
    last, wanted = states[-1], heard(15.97).at(16)
    assert override.manual is None
    assert last.beats - last.phrase_start == pytest.approx(wanted.beats - wanted.phrase_start)


@pytest.mark.parametrize("name", [kind().name for kind in EFFECTS])
def test_no_hand_can_make_it_strobe(name):
    frantic = [(4 + n * 0.13, ("one", "half", "one", "double")[n % 4]) for n in range(24)]
    states = shown(music(), [*taps(0.5, 295), *frantic, (7.2, "auto")], 9, fps=60)
    states = [replace(it, skipped_looks=int(8 * max(it.time - 6, 0))) for it in states]
    frames = play(settings(name, {"leds": 24}), states)
    assert flashes_a_second([state.time for state in states], frames) <= 3
