"""Dim light, at the brightness and gamma that people really use."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from beatlight.config import parse_config
from beatlight.lights import Strip, StripSettings
from beatlight.show.renderer import Moment, Renderer
from tests.support.light import on_beat, play, steady


def still(colour, frames=8, **settings):
    strip = Strip(StripSettings(**settings))
    colours = np.full((frames, strip.settings.leds, 3), colour, np.float32)
    return strip.pixels(colours).astype(int)


@given(st.floats(0, 0.45), st.sampled_from([0.1, 0.5]))
def test_the_mean_light_is_right_to_a_small_part_of_a_step(level, brightness):
    shown = still(level, brightness=brightness)
    assert shown.mean() == pytest.approx(255 * brightness * level**2.2, abs=0.05)
    assert np.ptp(shown) <= 1


@given(st.floats(0, 1), st.sampled_from([(30, 1), (60, 2), (120, 4), (240, 8)]))
def test_nothing_flickers_slowly_and_the_strip_as_a_whole_is_steady(level, rate):
    fps, cycle = rate
    shown = still(level, 24, fps=fps, leds=64, max_current_ma="off")
    assert np.array_equal(shown[cycle:], shown[:-cycle])
    assert np.ptp(shown.sum(axis=1), axis=0).max() == 0


def test_a_few_lamps_never_change_from_frame_to_frame():
    assert np.ptp(still(0.15, leds=4), axis=0).max() == 0


def test_black_and_bright_colours_are_left_still():
    assert still(0.005).max() == 0
    assert np.ptp(still(0.8, max_current_ma="off")) == 0


def test_off_only_rounds():
    config = parse_config("strip: {dither: off}")
    assert set(still(0.15, dither=config.strip.dither).ravel()) == {2}


def test_a_fade_keeps_its_hue_to_the_end():
    for level in np.linspace(0.15, 1, 20):
        red, green, blue = still(np.multiply((1, 0.5, 0), level), brightness=0.1).mean(axis=(0, 1))
        assert (green, blue) == pytest.approx((red * 0.5**2.2, 0), abs=0.04)


def test_the_dimmed_idle_glow_breathes_smoothly():
    config = parse_config("{strip: {brightness: 0.1}, idle: {name: glow, palette: white}}")
    states = [on_beat(0, locked=False, time=number / 60) for number in range(300)]
    means = play(config, states).mean(axis=(1, 2))
    assert len(np.unique(means)) > 40
    assert abs(np.diff(means)).max() < 0.1


def test_the_current_limit_keeps_dim_colours_true():
    red, green, _ = still((1, 0.2, 0), leds=300, max_current_ma=600).mean(axis=(0, 1))
    assert green / red == pytest.approx(0.2**2.2, rel=0.05)


@pytest.mark.parametrize("leds", [60, 1000])
def test_frames_drawn_together_are_those_drawn_singly(leds):
    config, state = parse_config(f"{{effect: pulse, strip: {{leds: {leds}}}}}"), steady(1)[7]
    moments = [Moment(state, *[state.time + number / 60] * 2) for number in range(41)]
    single = Renderer(config)
    for drawn, moment in zip(Renderer(config).render_ahead(moments, False), moments, strict=True):
        assert np.array_equal(drawn.pixels["terminal"], single.render(*moment[:3])[0])
