import numpy as np
import pytest

from beatlight.errors import UsageError
from beatlight.lights.view import View
from tests.support.light import play, settings, steady

STATES = steady(1.2, fps=20)
ZIGZAG = [{"leds": 20}, {"leds": 20, "reverse": True}, {"leds": 20}]


def frames(leds, effect="wave", segments=(), **strip):
    return play(settings(effect, {"leds": leds, **strip}, segments=segments), STATES)


def test_a_zigzag_shows_the_same_wave_on_every_strip():
    one = frames(20)
    assert np.array_equal(frames(60, segments=ZIGZAG), np.hstack([one, one[:, ::-1], one]))


def test_a_segment_can_have_its_own_effect_and_leds_outside_any_are_dark():
    segments = [{"start": 30, "effect": "pulse"}, {"start": 2, "leds": 20}]
    dark = frames(10, "off")
    wanted = np.hstack([dark[:, :2], frames(20), dark[:, :8], frames(15, "pulse")])
    assert np.array_equal(frames(45, segments=segments), wanted)


@pytest.mark.parametrize("leds", [39, 40])
def test_a_mirror_starts_in_the_middle_or_reversed_at_the_ends(leds):
    half = frames(20)
    outwards = frames(leds, mirror=True)
    inwards = frames(leds, segments=[{"mirror": True, "reverse": True}])
    assert np.array_equal(outwards[:, -20:], half)
    assert np.array_equal(inwards[:, :20], half)
    assert all(np.array_equal(each, each[:, ::-1]) for each in (outwards, inwards))


@pytest.mark.parametrize(
    ("segments", "message"),
    [
        ([{"leds": 50}, {"leds": 52}], r"segments\[1\]: reaches past the strip's 101 LEDs"),
        ([{}, {}], r"segments\[1\]: reaches past"),
        ([{"leds": 50}, {"start": 49}], r"segments\[1\]: overlaps segments\[0\], .* 0 to 49"),
    ],
)
def test_segments_that_do_not_fit_are_refused(segments, message):
    with pytest.raises(UsageError, match=message):
        settings(segments=segments)


@pytest.mark.parametrize("strip", [{}, {"reverse": True}, {"order": "GRBW"}])
def test_the_view_hangs_every_segment_the_same_way_up(strip):
    config = settings({"name": "wave", "palette": "ice"}, {"leds": 60, **strip}, segments=ZIGZAG)
    pixels = play(config, STATES)[2].astype(np.uint8)
    first, second, third = View(config.strip, config.segments, most_leds=10).rows(pixels)
    assert np.array_equal(first, second)
    assert np.array_equal(first, third)
    assert first.shape == (10, 3)
    assert first[:, 0].argmax() == 2
    assert first[2].min() > 240
