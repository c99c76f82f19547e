import msgspec
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from beatlight.effects.arranging import EFFECTS
from beatlight.lights.flashes import FlashGuard, Guarded
from beatlight.lights.rises import DARK_HISTORY, Rises
from beatlight.show.renderer import Renderer
from beatlight.tracking.bands import BAND_COUNT
from tests.support.light import flashes_a_second, on_beat, play, settings, steady

TIMES = np.arange(240) / 60
REAL_STRIP = {"leds": 24, "gamma": 2.2}


def guarded(frames, times=TIMES):
    shown = frames.astype(np.uint8)
    guard = FlashGuard()
    guard.arrange([Guarded(("strip",), *frames.shape[1:], frames.shape[1])])
    guard.limit([shown], [range(len(times))], times)
    return shown.astype(int)


def strobe(hz, on, off=(0, 0, 0)):
    """`on` and `off` are a colour, or a colour an LED."""
    return np.where((TIMES * hz % 1 < 0.5)[:, None, None], np.atleast_2d(on), np.atleast_2d(off))


def unguarded(config, states, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(FlashGuard, "limit", lambda *_: None)
        return play(config, states)


@pytest.mark.parametrize(
    "frames",
    [
        strobe(10, (255, 255, 255)),
        strobe(4, (0, 40, 0)),
        strobe(6, (30, 0, 0)),
        strobe(6, (255, 0, 0), (255, 0, 255)),
        strobe(6, (0, 0, 0, 40), (0, 0, 0, 0)),
        strobe(6, [(0, 200, 0), (0, 0, 0)], [(0, 0, 0), (0, 200, 0)]),
        # Each of three LEDs flashes twice a second, so the room flashes six times.
        np.where((TIMES[:, None] * 2 - np.arange(3) / 3)[..., None] % 1 < 0.15, (0, 255, 0), 0),
    ],
    ids=["white", "dim", "red", "red by hue", "white LED", "in turn", "only the mean"],
)
def test_a_strobe_is_held_to_three_flashes_a_second(frames):
    assert flashes_a_second(TIMES, frames) > 3
    assert flashes_a_second(TIMES, guarded(frames)) == 3


@given(st.integers(0, 10**6), st.sampled_from([3, 4]), st.integers(1, 6), st.integers(1, 30))
def test_any_frames_are_held_to_three_and_only_ever_dimmed(seed, channels, leds, smoothness):
    random = np.random.default_rng(seed)
    times = np.cumsum(random.uniform(0.002, 0.04, 200))
    noise = random.standard_normal((200 + smoothness, leds, channels)).cumsum(axis=0)
    wander = (noise[smoothness:] - noise[:-smoothness]) / smoothness**0.5
    frames = (random.uniform(0, 150, channels) + random.uniform(5, 150) * wander).clip(0, 255)
    shown = guarded(frames, times)
    assert flashes_a_second(times, shown, white=128) <= 3
    assert np.all(shown <= frames)


@pytest.mark.parametrize("bpm", [60, 128, 150, 174, 180, 240])
@pytest.mark.parametrize("name", ["wave", "pulse", "bounce", "ripple", "chase", "torch"])
def test_the_guard_leaves_wave_and_pulse_alone_and_barely_touches_the_rest(name, bpm, monkeypatch):
    config, states = settings(name, REAL_STRIP), steady(3.5, bpm)
    kept = play(config, states).sum() / unguarded(config, states, monkeypatch).sum()
    assert kept == 1 if name in ("wave", "pulse") else kept > 0.97


@st.composite
def any_effect(draw):
    kind = draw(st.sampled_from(list(EFFECTS)))
    colours = st.sampled_from(["red", "white", "black", "green", "magenta"])
    effect = {"name": kind().name, "palette": draw(st.lists(colours, min_size=1, max_size=8))}
    for key, schema in msgspec.json.schema(kind)["$defs"][kind.__name__]["properties"].items():
        if "maximum" in schema:
            effect[key] = draw(st.sampled_from([schema["minimum"], schema["maximum"]]))
    return effect


@given(st.lists(any_effect(), min_size=1, max_size=3), st.floats(40, 240), st.integers(0, 99))
def test_no_effect_flashes_at_any_tempo_or_setting(effects, bpm, seed):
    """With wild sound, a lurching beat, a lock that comes and goes, and settings changed live."""
    random = np.random.default_rng(seed)
    beats = np.cumsum(np.repeat(random.uniform(0.6, 1.4, 24), 10)) * bpm / 3600
    states = [
        replace(
            on_beat(beat, bpm, time=time, locked=not 2 < time < 2.3),
            level_db=random.uniform(-60, 0),
            clipping=random.random() < 0.02,
            bands=(random.random(BAND_COUNT, np.float32) ** 8).copy,
        )
        for beat, time in zip(beats.tolist(), TIMES.tolist(), strict=True)
    ]
    configs = [settings(effect, REAL_STRIP, idle=effects[-1]) for effect in effects]
    renderer, frames = Renderer(configs[0]), []
    for turn, first in enumerate(range(0, len(states), 6)):
        renderer.configure(configs[turn % len(configs)])
        frames += list(play(renderer, states[first : first + 6]))
    assert flashes_a_second(TIMES, np.array(frames)) <= 3


def test_a_strobe_made_with_the_brightness_is_caught_too():
    glow = {"name": "glow", "palette": "white", "level": 1}
    configs = [settings(glow, {"leds": 4, "brightness": level}) for level in (1, 0)]
    renderer, frames = Renderer(configs[0]), []
    for number, state in enumerate(steady(4)):
        renderer.configure(configs[number // 3 % 2])
        frames += list(play(renderer, [state]))
    assert flashes_a_second(TIMES, np.array(frames)) == 3


def test_switching_the_blackout_adds_no_flash_to_an_effects_own():
    renderer, states = Renderer(settings("pulse", {"leds": 12})), steady(30, bpm=174)
    switched = np.random.default_rng(0).random(len(states)) < 0.02
    frames = [
        renderer.render(state, state.time, state.time, blackout)[0]
        for state, blackout in zip(states, switched, strict=True)
    ]
    assert flashes_a_second([state.time for state in states], np.array(frames, int)) == 3


@given(st.integers(0, 2**32 - 1), st.integers(1, 20))
def test_rises_counted_at_once_are_those_counted_singly(seed, batch):
    chance = np.random.default_rng(seed)
    times = np.arange(200) / 60
    waves = np.sin(times[:, None] * chance.uniform(1, 25, 3) + chance.uniform(0, 7, 3))
    rows = (30 + 30 * waves + chance.normal(0, 2, waves.shape)).astype(np.float32)
    singly = Rises(DARK_HISTORY.repeat(3, axis=1))
    for first in range(0, len(times), batch):
        part, at_once, was_held = slice(first, first + batch), Rises(singly.history()), False
        for row, time in zip(rows[part], times[part], strict=True):
            was_held |= (singly.held(time) & (row > singly.tops)).any()
            singly.count(row, time)
        if at_once.count_if_harmless(rows[part], times[part]):
            assert not was_held
            assert np.array_equal(at_once.history(), singly.history())


def test_one_flash_is_counted_at_once_but_two_are_not():
    def is_counted(*levels):
        rows = np.array(levels, np.float32)[:, None]
        return Rises(DARK_HISTORY.copy()).count_if_harmless(rows, np.arange(len(rows)) / 60)

    assert is_counted(0, 50, 100, 0)
    assert not is_counted(0, 100, 0, 100)
