"""What holds for all the effects, on every shape and in any colours."""

from itertools import combinations

import msgspec
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from beatlight.effects import SINGLE_EFFECTS
from beatlight.effects.arranging import make_effect
from beatlight.lights.flashes import FlashGuard
from beatlight.lights.shapes import Line, Ring, shape_of
from beatlight.show.renderer import Moment, Renderer
from tests.support.light import ON_THE_BEAT, on_beat, play, settings, steady

SHAPES = {
    "strip": (60, {}),
    "matrix": (256, {"width": 16, "height": 16}),
    "ring": (24, {"ring": True}),
}
AS_SHIPPED = {"brightness": 0.5, "gamma": 2.2, "dither": True}
# Just under each tempo at which some effect halves its pace, and the fastest of all.
TIGHTEST_BPM = [128, 140, 142.9, 152.9, 176.4, 240]


def on_shape(effect, shape, **strip):
    leds, segment = SHAPES[shape]
    return settings(effect, {"leds": leds, **strip}, segments=[segment])


def test_there_are_effects_for_a_break_for_a_drop_and_for_all_between():
    ranges = [effect.energies for effect in SINGLE_EFFECTS.values() if effect.energies]
    assert len(ranges) == 16
    for low, high, fewest in (0, 0.3, 4), (0.4, 0.7, 5), (0.8, 1, 5):
        assert sum(least <= low and high <= most for least, most in ranges) >= fewest


@pytest.mark.parametrize("shape", SHAPES)
def test_each_one_moves_lights_much_of_the_shape_and_is_unlike_the_others(shape):
    """In white, so that they must differ in more than their usual palettes."""
    states, films = steady(8, fps=14), {}
    for name in ON_THE_BEAT:
        films[name] = film = play(on_shape({"name": name, "palette": "white"}, shape), states)
        assert (np.ptp(film[..., 0], axis=0) > 60).mean() > 0.45, name
    for one, other in combinations(films, 2):
        assert np.corrcoef(films[one].ravel(), films[other].ravel())[0, 1] < 0.7, (one, other)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("name", ON_THE_BEAT)
def test_the_flash_guard_has_nothing_to_do(name, shape, monkeypatch):
    """After the first frame has left its window, as that is a rise from darkness."""
    limit, dimmed_s = FlashGuard.limit, []

    def watched(guard, chains, steps, times_s):
        [frames] = chains
        before = frames.copy()
        limit(guard, chains, steps, times_s)
        dimmed_s.extend(np.array(times_s)[(before != frames).any(axis=(1, 2))])

    monkeypatch.setattr(FlashGuard, "limit", watched)
    for bpm in TIGHTEST_BPM:
        moments = [Moment(state, state.time, state.time) for state in steady(4.5, bpm)]
        for palette in "rainbow", "fire":
            config = on_shape({"name": name, "palette": palette}, shape, **AS_SHIPPED)
            Renderer(config).render_ahead(moments, blackout=False)
            assert max(dimmed_s, default=0) < 1.5, (bpm, palette)


@st.composite
def any_shape(draw):
    leds, kind = draw(st.integers(1, 40)), draw(st.sampled_from([Line, Ring, None]))
    if kind:
        return kind(leds)
    random = np.random.default_rng(draw(st.integers(0, 999)))
    stretch = draw(st.sampled_from([(1, 1), (1, 0), (1e-6, 1e-6), (500, 1), (1, 500)]))
    points = random.integers(0, draw(st.integers(1, 50)), (leds**2, 2))
    return shape_of(points * np.array(stretch, float))[0]


@given(any_shape(), st.floats(40, 480), st.sampled_from([3, 4]), st.randoms(use_true_random=False))
def test_any_effect_gives_colours_on_any_shape_whatever_the_beat_does(shape, bpm, meter, random):
    beats = np.cumsum([random.choice([0.01, 0.3, 0.7, 9]) for _ in range(12)]) - 5
    states = [
        replace(on_beat(beat, random.choice([bpm, 120]), meter), time=number / 5)
        for number, beat in enumerate(beats.tolist())
    ]
    for kind in SINGLE_EFFECTS:
        keys = msgspec.json.schema(kind)["$defs"][kind.__name__]["properties"]
        extremes = {
            key: schema[random.choice(["minimum", "maximum"])]
            for key, schema in keys.items()
            if "maximum" in schema
        }
        palette = random.choice(["auto", "black", ("red", "black", "white")])
        effect = make_effect(kind(palette=palette, **extremes), shape)
        colours = np.array([effect.render(state) for state in states])
        assert colours.shape == (len(states), shape.leds, 3), kind
        assert -1e-3 <= colours.min() <= colours.max() <= 1.001, kind
