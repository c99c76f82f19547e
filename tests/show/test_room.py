"""What a room of several lights is drawn, on a perfect beat."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import settings as examples
from hypothesis import strategies as st

from beatlight.config.room import lights_of
from beatlight.show.renderer import Moment, Renderer
from tests.support.light import flashes_a_second, settings, steady

WHITE = {"name": "solid", "palette": ["#ffffff"]}


def room(effect="wave", **lights):
    entries = [{"type": "ddp", "name": name} | keys for name, keys in lights.items()]
    return settings(effect, lights=entries)


def hung(first, last, **keys):
    return {"from": first, "to": last} | keys


def films(show, states):
    """Each light's frames, by its name."""
    renderer = show if isinstance(show, Renderer) else Renderer(show)
    drawn = renderer.render_ahead([Moment(each, each.time, each.time) for each in states], False)
    return {name: np.array([each.pixels[name] for each in drawn], int) for name in drawn[0].pixels}


def test_two_strips_end_to_end_show_what_one_would():
    left, right = hung([0, 0], [2, 0], leds=50), hung([4, 0], [2, 0], leds=50)
    parts = films(room(left=left, right=right), steady(2))
    whole = films(room(whole=hung([0, 0], [4, 0], leds=100)), steady(2))["whole"]
    assert whole.max() > 200
    assert abs(np.hstack([parts["left"], parts["right"][:, ::-1]]) - whole).max() <= 2


def test_the_wave_runs_along_the_shelf_then_crosses_the_gap_and_the_matrix():
    sign = hung([3, 0.5], [4, 1.5], width=8, height=8)
    shown = films(room(shelf=hung([0, 1], [2, 1], leds=40), sign=sign), steady(2))
    second_beat = slice(60, 92)
    spots = [
        shown["shelf"][:, 5],
        shown["shelf"][:, -1],
        shown["sign"][:, 24],
        shown["sign"][:, 30],
    ]
    crests = [spot[second_beat].sum(axis=1).argmax() for spot in spots]
    assert (np.diff(crests) > 2).all(), crests


def test_a_light_with_no_place_or_its_own_effect_is_not_on_the_stage():
    own = hung([2, 0], [3, 0], leds=20, effect="pulse")
    shown = films(room(stage=hung([0, 0], [1, 0]), free={"leds": 30}, own=own), steady(1))
    assert np.array_equal(shown["free"], films(room(free={"leds": 30}), steady(1))["free"])
    assert np.array_equal(shown["own"], films(room("pulse", own={"leds": 20}), steady(1))["own"])


def test_each_light_has_its_own_brightness_gamma_switch_and_supply():
    grey = {"name": "solid", "palette": ["#808080"]}
    lights = {
        "plain": {},
        "dim": {"brightness": 0.5},
        "curved": {"gamma": 2},
        "off": {"enabled": False},
        "weak": {"max_current_ma": 101 + 101 * 6},
    }
    shown = films(room(grey, **lights), steady(0.1))
    levels = [shown[name][-1].mean() for name in lights]
    assert levels == pytest.approx([128, 64, 64, 0, 25], abs=1)


def test_under_auto_the_right_at_times_answers_the_left():
    config = room("auto", left=hung([0, 0], [1, 0], leds=20), right=hung([2, 0], [3, 0], leds=20))
    shown = films(config, steady(80, fps=10, energy=0.8, has_music=True))
    left, right = (shown[name].sum(axis=(1, 2)).reshape(-1, 2, 10).mean(axis=2) for name in shown)
    is_answered = (left[:, 0] > 2 * right[:, 0]) & (right[:, 1] > 2 * left[:, 1])
    assert 4 <= is_answered.sum() < len(is_answered) / 2


@pytest.mark.parametrize("effect", ["wave", "comets", "playlist", "auto"])
def test_editing_one_light_changes_no_frame_of_another(effect):
    states = steady(3, has_music=True)
    renderer, seen = Renderer(room(effect, kept={}, edited={"brightness": 0.1})), []
    for number, first in enumerate(range(0, len(states), 30)):
        others = {"edited": {"leds": 20 + number, "brightness": 0.1}} if number % 3 < 2 else {}
        renderer.configure(room(effect, **others, kept={}))
        seen.append(films(renderer, states[first : first + 30])["kept"])
    assert np.array_equal(np.concatenate(seen), films(room(effect, kept={}), states)["kept"])


def played_with_edits(edits):
    """Shows white, with new lights every second frame. Gives the times and each light's mean."""
    states, renderer, means = steady(len(edits) / 30), Renderer(room(WHITE, a={})), []
    configs = {key: room(WHITE, **it) for key, it in {str(it): it for it in edits}.items()}
    for number, lights in enumerate(edits):
        renderer.configure(configs[str(lights)])
        shown = films(renderer, states[2 * number : 2 * number + 2])
        dark = np.zeros((2, 1, 3))
        means.append(np.stack([shown.get(name, dark).mean(axis=1) for name in "abcde"], axis=1))
    return [state.time for state in states], np.concatenate(means)


def test_five_lights_that_take_turns_make_no_strobe_together():
    """Each flashes only twice a second, but the room would flash ten times."""
    lit = [number // 3 % 5 if number % 3 == 0 else None for number in range(90)]
    edits = [{name: {"enabled": n == turn} for n, name in enumerate("abcde")} for turn in lit]
    times, means = played_with_edits(edits)
    assert means[60:].max() == 255
    assert flashes_a_second(times, means.mean(axis=1, keepdims=True)) == 3


def test_a_light_that_is_switched_beside_a_dark_twin_keeps_its_count():
    """While both are off they are drawn as one."""
    others = {"b": {"enabled": False}} | {f"steady {n}": {"leds": 200} for n in range(24)}
    edits = [others | {"a": {"enabled": bool(number % 2)}} for number in range(60)]
    times, means = played_with_edits(edits)
    assert flashes_a_second(times, means[:, :1]) == 3


LIGHT = st.fixed_dictionaries({"leds": st.integers(1, 3), "enabled": st.booleans()})


@examples(max_examples=10)
@given(st.lists(st.fixed_dictionaries({"a": LIGHT}, optional={"b": LIGHT}), min_size=2, max_size=5))
def test_no_edits_make_a_light_flash_too_often(edits):
    times, means = played_with_edits((edits * 20)[:40])
    assert flashes_a_second(times, means[:, :1]) <= 3
    assert flashes_a_second(times, means[:, 1:2]) <= 3


def test_a_light_that_is_being_found_blinks_even_if_it_is_off():
    config = room("off", lost={"enabled": False}, other={})
    renderer = Renderer(config)
    renderer.configure(config, lights_of(config), {"lost": "find"})
    shown = films(renderer, steady(2))
    assert np.count_nonzero(np.diff(shown["lost"][:, 0, 0])) == 5
    assert not shown["other"].any()
