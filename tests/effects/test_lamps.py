"""Every effect on 1, 2, 4 and 8 lamps."""

import numpy as np
import pytest

from beatlight.effects.arranging import EFFECTS, make_effect
from beatlight.effects.lamps.figures import FIGURES
from beatlight.lights import Strip, StripSettings
from beatlight.lights.shapes import Lamps, lamps_at
from tests.support.light import ON_THE_BEAT, flashes_a_second, on_beat, settings, steady

COUNTS = 1, 2, 4, 8
FPS, FRAMES_A_BEAT = 30, 15


def played(effect, count, states):
    """Colours by frame and lamp, with no flash guard to help."""
    playing = make_effect(settings(effect).effect, Lamps(count))
    return np.array([playing.render(state) for state in states])


def test_every_effect_that_moves_with_the_beat_has_a_figure():
    assert sorted(FIGURES) == sorted(ON_THE_BEAT)


@pytest.mark.parametrize("count", COUNTS)
@pytest.mark.parametrize("effect", FIGURES)
def test_lamps_hit_on_every_beat_hold_their_colours_and_are_never_dark(effect, count):
    colours = played(effect, count, steady(8, fps=FPS))
    levels = colours.max(axis=2)
    rises = np.diff(levels, axis=0)
    on_beats = np.arange(1, len(levels)) % FRAMES_A_BEAT == 0
    assert rises[on_beats].max(axis=1).min() > 0.15
    assert rises[~on_beats].max() < 1e-6
    assert abs(np.diff(colours / levels[..., None], axis=0)[~on_beats]).max() < 1e-5
    assert levels.min() > 0.3
    assert levels.max(axis=0).min() > 0.85


@pytest.mark.parametrize("effect", FIGURES)
def test_neighbours_differ(effect):
    for count in COUNTS[1:]:
        colours = played(effect, count, steady(4, fps=8))
        assert np.ptp(colours, axis=1).max(axis=1).mean() > 0.1


def test_no_two_effects_look_alike_on_four_lamps():
    states = steady(4, fps=8)
    looks = [played({"name": name, "palette": "neon"}, 4, states) for name in FIGURES]
    differences = [abs(one - other).mean() for n, one in enumerate(looks) for other in looks[:n]]
    assert min(differences) > 0.05


def test_a_chase_goes_from_left_to_right_however_the_lamps_are_listed():
    _, picks = lamps_at(np.array([[3.0, 0], [0, 1], [5, 0], [1, 2]]))
    colours = played("chase", 4, [on_beat(beat) for beat in range(4)])[:, picks]
    assert colours.max(axis=2).argmax(axis=1).tolist() == [1, 3, 0, 2]


@pytest.mark.parametrize("effect", FIGURES)
def test_lamps_keep_the_flash_limit_without_the_guard(effect):
    for count, bpm, meter in (1, 176, 4), (2, 200, 4), (4, 174, 3), (8, 176, 4):
        states = steady(2.5, bpm, meter=meter)
        strip = Strip(StripSettings(leds=count, brightness=1, dither=False, max_current_ma="off"))
        pixels = strip.pixels(played(effect, count, states))
        assert flashes_a_second([state.time for state in states], pixels) <= 3


def test_every_effect_gives_colours_on_any_number_of_lamps():
    states = [*steady(2, fps=4, meter=3), *steady(2, 200, fps=4, meter=2)]
    for count in 1, 2, 3, 5, 20:
        for kind in EFFECTS:
            colours = played(kind().name, count, sorted(states, key=lambda state: state.time))
            assert colours.shape == (len(states), count, 3)
            assert 0 <= colours.min() <= colours.max() <= 1 + 1e-6


def test_an_effects_own_key_lengthens_the_fall():
    usual, short = (
        played({"name": "pulse", "decay_beats": beats}, 2, steady(2, fps=FPS)).mean()
        for beats in (0.4, 0.1)
    )
    assert short < 0.75 * usual


@pytest.mark.parametrize("count", COUNTS)
def test_auto_is_bright_on_lamps_and_brighter_in_a_chorus(count):
    verse, chorus = (
        played("auto", count, steady(8, fps=FPS, energy=energy)).max(axis=2)
        for energy in (0.25, 0.9)
    )
    assert np.median(verse) > 0.45
    assert verse.max(axis=0).min() > 0.8
    assert chorus.max(axis=0).min() > 0.95
    assert chorus.max() > 1.12 * verse.max()
    assert (chorus**2.2).mean() > 1.3 * (verse**2.2).mean()


def test_one_lamp_shows_the_level_and_glows_without_going_dark():
    quiet, loud = (played("vu", 1, [on_beat(0, level_db=db)])[0, 0] for db in (-45, -3))
    assert (quiet.argmax(), loud.argmax()) == (1, 0)
    assert loud.max() > 3 * quiet.max()
    assert played("glow", 1, steady(10, fps=4)).max(axis=2).min() > 0.24
