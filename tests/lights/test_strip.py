import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from beatlight.lights import Strip, StripSettings
from beatlight.lights.colour import in_wire_order


def pixels(colours, **settings):
    settings = {"leds": len(colours), "brightness": 1, "gamma": 1, "dither": False} | settings
    return Strip(StripSettings(**settings)).pixels(np.array([colours], np.float32))[0]


def test_gamma_comes_before_brightness():
    assert pixels([[1, 0.5, 0]], gamma=2, brightness=0.4).tolist() == [[102, 26, 0]]


def test_wild_values_are_tamed():
    assert pixels([[7, -1, np.nan]]).tolist() == [[255, 0, 0]]


def test_reverse():
    assert pixels([[1, 0, 0], [0, 0, 1]], reverse=True).tolist() == [[0, 0, 255], [255, 0, 0]]


def test_white_takes_what_the_colours_share():
    assert pixels([[1, 0.6, 0.2]], order="GRBW").tolist() == [[204, 102, 0, 51]]


@pytest.mark.parametrize(
    ("order", "wire"), [("GRB", [2, 1, 3]), ("BRG", [3, 1, 2]), ("GBRW", [2, 3, 1, 4])]
)
def test_wire_order(order, wire):
    assert in_wire_order(np.array([[1, 2, 3, 4][: len(order)]], np.uint8), order).tolist() == [wire]


@given(
    st.integers(1, 500), st.floats(1, 9000), st.sampled_from(["GRB", "GRBW"]), st.integers(0, 99)
)
def test_the_current_limit_is_never_exceeded(leds, spare_ma, order, seed):
    colours = np.random.default_rng(seed).random((leds, 3))
    shown = pixels(colours, order=order, max_current_ma=leds + spare_ma, dither=seed % 2 == 0)
    assert shown.sum() * 20 / 255 <= spare_ma


def test_the_limit_is_on_by_default_and_takes_no_more_than_it_must():
    assert 1950 < 60 + pixels(np.ones((60, 3))).sum() * 20 / 255 <= 2000
    assert pixels(np.ones((60, 3)), max_current_ma="off").min() == 255
