import numpy as np
import pytest

from beatlight.show.renderer import Renderer
from tests.support.light import on_beat, play, settings, steady

RED, GREEN, BLUE = (
    {"name": "glow", "palette": colour, "level": 1} for colour in ("red", "green", "blue")
)


def playlist(**keys):
    return settings({"name": "playlist", "effects": [RED, GREEN, BLUE], "bars": 2, **keys})


def changes(frames):
    """The frames on which another colour takes the lead."""
    return (np.flatnonzero(np.diff(frames[:, 0].argmax(axis=1))) + 1).tolist()


@pytest.mark.parametrize("meter", [3, 4])
def test_it_changes_on_the_downbeat_every_so_many_bars_and_starts_over(meter):
    bar = 30 * meter
    frames = play(playlist(fade_beats=0), steady(3.5 * meter, meter=meter)[40:])
    assert [40 + frame for frame in changes(frames)] == [2 * bar, 4 * bar, 6 * bar]
    assert frames[-1, 0].argmax() == 0


def test_it_cross_fades_from_the_downbeat():
    red, green, _ = play(playlist(fade_beats=2), steady(6))[:, 0].T
    assert not green[:241].any()
    assert np.all(np.diff(green[241:300]) >= 0)
    assert red[270] == pytest.approx(green[270], abs=2)
    assert not red[300:].any()


def test_a_shuffle_plays_each_once_a_round_in_orders_that_are_the_same_on_every_run():
    config, states = playlist(shuffle=True, bars=1, fade_beats=0), steady(60, fps=4)
    played = play(config, states)[4::8, 0].argmax(axis=1)
    rounds = [tuple(each) for each in played.reshape(-1, 3).tolist()]
    assert all(sorted(each) == [0, 1, 2] for each in rounds)
    assert len(set(rounds)) > 2
    assert np.diff(played).all()
    assert np.array_equal(play(config, states)[4::8, 0].argmax(axis=1), played)


def test_asked_for_the_next_look_it_moves_on_at_the_next_beat_and_then_keeps_to_the_bars():
    states = [on_beat(n / 30, skipped_looks=5 + (n >= 40)) for n in range(400)]
    assert changes(play(playlist(fade_beats=0), states)) == [60, 360]


def test_its_palette_goes_to_the_entries_that_have_none():
    config = playlist(effects=["glow", RED], palette="green", fade_beats=0)
    assert play(config, steady(5))[[0, -1], 0].argmax(axis=1).tolist() == [1, 0]


def test_new_settings_keep_its_place_and_never_cut_in_mid_bar():
    renderer, states = Renderer(playlist(fade_beats=0)), steady(9)
    before = play(renderer, states[:400])
    renderer.configure(playlist(fade_beats=0, bars=1))
    assert changes(np.concatenate([before, play(renderer, states[400:])])) == [240, 480]


@pytest.mark.parametrize("name", ["torch", "chase", "bounce", "glow", "playlist"])
def test_a_change_elsewhere_leaves_an_effect_undisturbed(name):
    states = [on_beat(n / 10, level_db=-30 + 15 * (n > 340)) for n in range(400)]
    renderer = Renderer(settings(name))
    play(renderer, states[:355])
    renderer.configure(settings(name, latency_ms=20, idle="off"))
    assert np.array_equal(play(renderer, states[355:]), play(settings(name), states)[355:])


def test_off_is_dark_without_a_beat_too():
    assert not play(settings("off"), steady(2, locked=False)).any()
    assert play(settings("wave"), steady(2, locked=False)).any()
