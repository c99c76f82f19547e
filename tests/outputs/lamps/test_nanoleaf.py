"""Nanoleaf, against a stand-in."""

import copy

import pytest

from beatlight.outputs.finding import pair
from tests.support import wait_for
from tests.support.lamps import BLUE, RED, MockNanoleaf, made, opened, refusal, show


@pytest.fixture
def panels(tmp_path):
    with MockNanoleaf() as panels:
        settings, path = made(panels.keys).settings, tmp_path / "config.yaml"
        assert "is not paired" in refusal(panels.keys, tmp_path)
        assert not pair(settings, path)
        panels.is_pairing = True
        assert pair(settings, path)
        panels.is_pairing = False
        assert pair(settings, path)
        yield panels


def test_each_lit_panel_gets_its_colour_and_the_fade(panels, tmp_path):
    with opened(panels.keys, tmp_path) as lamp:
        show(lamp, RED, (0, 56, 0), BLUE, fade_s=0.117)
        assert lamp.is_listening()
        assert panels.state["on"]["value"]
    [packet] = wait_for(lambda: panels.stream.packets)
    assert packet == bytes.fromhex("0003 02bc ff000000 0001 0029 00800000 0001 0009 0000ff00 0001")


@pytest.mark.parametrize(("orientation", "xs"), [(0, [200, 100, 0]), (180, [-200, -100, 0])])
def test_the_panels_hang_as_in_the_app(panels, tmp_path, orientation, xs):
    panels.orientation = orientation
    with opened(panels.keys, tmp_path) as lamp:
        [shape] = lamp.found_shape
    assert (shape.points()[:, 0].tolist(), shape.are_lamps) == (xs, True)


@pytest.mark.parametrize(
    ("effect", "state"),
    [
        ("Forest", {}),
        ("*Solid*", {"colorMode": "ct", "ct": {"value": 4000}}),
        ("*Solid*", {"colorMode": "hs", "hue": {"value": 20}, "sat": {"value": 60}}),
    ],
)
def test_it_is_put_back(panels, tmp_path, effect, state):
    panels.effect, panels.state = effect, panels.state | state
    before = copy.deepcopy(panels.state)
    with opened(panels.keys, tmp_path) as lamp:
        show(lamp, RED)
    assert (panels.effect, panels.state) == (effect, before)


def test_it_notices_being_switched_off_or_given_a_scene(panels, tmp_path):
    with opened(panels.keys, tmp_path) as lamp:
        show(lamp, RED)
        panels.state["on"] = {"value": False}
        assert not lamp.is_listening()
        panels.state["on"], panels.effect = {"value": True}, "Forest"
        assert not lamp.is_listening()


@pytest.mark.parametrize("scene", ["*Dynamic*", "Deleted"])
def test_a_scene_that_cannot_be_chosen_again_gives_way_to_warm_white(panels, tmp_path, scene):
    panels.effect = scene
    with opened(panels.keys, tmp_path) as lamp:
        show(lamp, RED)
    assert [panels.state[key]["value"] for key in ("ct", "brightness", "on")] == [2700, 30, False]


def test_one_that_has_no_panels_or_has_forgotten_the_pairing_says_so(panels, tmp_path):
    panels.panels = []
    assert "has no panels" in refusal(panels.keys, tmp_path)
    panels.is_reset = True
    assert "is not paired" in refusal(panels.keys, tmp_path)


def test_the_token_goes_to_no_other_address(panels, tmp_path):
    with MockNanoleaf() as other:
        assert "is not paired" in refusal(other.keys, tmp_path)
        assert not other.requests
