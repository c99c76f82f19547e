"""The two decisions that keep the count steady: where the bar is, and when to give up a beat."""

import numpy as np
import pytest

from beatlight.tracking.bar import Bar
from beatlight.tracking.challenge import Challenge
from beatlight.tracking.resonators import UPDATE_S, Hypothesis


def hear(bar, beats, offset, meter=4):
    """Lets the onset stage be sure that beat n is at (n + offset) % meter."""
    for beat in beats:
        bar.hear(beat, 6 * np.eye(4)[(beat + offset) % meter])


def settled_bar():
    bar = Bar("auto")
    hear(bar, range(32), offset=0)
    return bar


@pytest.mark.parametrize(("meter", "offset"), [(4, 0), (4, 1), (4, 3), (3, 0), (3, 2)])
def test_the_bar_and_the_meter_are_found(meter, offset):
    bar = Bar("auto")
    hear(bar, range(24), offset, meter)
    assert bar.meter == meter
    assert bar.position(24) == (24 + offset) % meter + 1


def test_a_meter_that_was_chosen_is_kept():
    bar = Bar(4)
    hear(bar, range(60), offset=0, meter=3)
    assert bar.meter == 4


def test_one_misheard_bar_changes_nothing_but_a_bar_that_has_moved_is_followed():
    bar = settled_bar()
    hear(bar, range(32, 36), offset=2)
    assert bar.position(36) == 1
    hear(bar, range(36, 52), offset=2)
    assert bar.position(52) == 3


def test_after_a_cut_the_new_bar_is_taken_within_one():
    bar = settled_bar()
    bar.forget()
    hear(bar, range(32, 36), offset=2)
    assert bar.position(36) == 3


@pytest.mark.parametrize("seed", range(5))
def test_an_onset_stage_that_is_wrong_on_every_fifth_beat_causes_no_recount(seed):
    rng, bar = np.random.default_rng(seed), settled_bar()
    for beat in range(32, 400):
        hear(bar, [beat], offset=rng.integers(1, 4) if beat % 5 == 0 else 0)
        assert bar.position(beat) == beat % 4 + 1


def held_for(seconds):
    challenge, beat = Challenge(), Hypothesis(120, 0, 1, 1)
    for _ in range(round(seconds / UPDATE_S)):
        assert not challenge.is_won(beat, beat)
    return challenge


def seconds_to_win(challenge, bpm, phase):
    """The held beat at 120 BPM has faded, and this one is fairly strong."""
    held, challenger = Hypothesis(120, 0, 0.2, 1), Hypothesis(bpm, phase, 0.7, 1)
    wins = (number for number in range(1, 200) if challenge.is_won(held, challenger))
    return UPDATE_S * next(wins, np.inf)


def test_the_off_beat_and_a_cross_rhythm_must_persist_but_a_new_tempo_need_not():
    assert 3 < seconds_to_win(held_for(60), 120, 0.5) < 12
    assert 3 < seconds_to_win(held_for(60), 160, 0) < 12
    assert seconds_to_win(held_for(60), 137, 0) < 2


def test_a_beat_that_is_new_or_in_doubt_is_given_up_at_once():
    assert seconds_to_win(held_for(0.6), 120, 0.5) == UPDATE_S
    doubted = held_for(60)
    doubted.forget_lead()
    assert seconds_to_win(doubted, 120, 0.5) == UPDATE_S


def test_half_tempo_wins_only_early_in_a_song_and_is_not_undone():
    assert seconds_to_win(held_for(60), 60, 0) == np.inf
    early = held_for(1)
    assert seconds_to_win(early, 60, 0) == UPDATE_S
    assert seconds_to_win(early, 240, 0) == np.inf


@pytest.mark.parametrize(("strength", "wins"), [(0.2, False), (0.6, True)])
def test_only_a_clear_challenger_replaces_a_beat_that_has_no_lead(strength, wins):
    unheard, challenger = Hypothesis(120, 0, 0, 1), Hypothesis(137, 0, strength, 1)
    assert Challenge().is_won(unheard, challenger) == wins
