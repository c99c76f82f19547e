"""LIFX, against the LIFX emulator."""

import numpy as np
import pytest
from lifx_emulator import factories
from lifx_emulator.protocol.protocol_types import LightHsbk

from beatlight.outputs.lamps import base, lifx_messages
from tests.support import wait_for
from tests.support.lamps import BLUE, GREEN, RED, emulated_lifx, opened, refusal, show

HUES = {RED: 0, GREEN: 21845, BLUE: 43690}
DEVICES = {
    "strip": lambda: factories.create_multizone_light(zone_count=16),
    "long strip": lambda: factories.create_multizone_light(zone_count=120),
    "two tiles": lambda: factories.create_tile_device(tile_count=2),
    "candle": lambda: factories.create_device(57),
    "wide ceiling": lambda: factories.create_device(201),
}


def colours_of(device):
    state = device.state
    if state.has_matrix:
        return [colour for tile in state.tile_devices for colour in tile["colors"]]
    return list(state.zone_colors) if state.has_multizone else [state.color]


def hues_of(device):
    return [colour.hue for colour in colours_of(device)]


def test_a_bulb_is_switched_on_shows_a_colour_and_is_put_back():
    bulb = factories.create_color_light()
    bulb.state.color = before = LightHsbk(hue=100, saturation=0, brightness=9000, kelvin=2700)
    bulb.state.power_level = 0
    with emulated_lifx(bulb) as keys, opened(keys) as lamp:
        assert lamp.found_shape[0].are_lamps
        show(lamp, (0, 0, 56))
        wait_for(lambda: hues_of(bulb) == [HUES[BLUE]])
        assert bulb.state.color.brightness == pytest.approx(0x8000, rel=0.01)
        assert (bulb.state.color.saturation, bulb.state.power_level) == (0xFFFF, 0xFFFF)
    wait_for(lambda: (bulb.state.color, bulb.state.power_level) == (before, 0))


def test_a_bulb_that_is_switched_off_in_its_app_is_taken_again(monkeypatch):
    monkeypatch.setattr(base, "WATCH_EVERY_S", 0.02)
    bulb = factories.create_color_light()
    with emulated_lifx(bulb) as keys, opened(keys) as lamp:
        show(lamp, BLUE)
        bulb.state.power_level = 0
        wait_for(lambda: show(lamp, BLUE) or bulb.state.power_level)


def test_a_fade_is_left_to_the_lamp():
    time_ns = [0]
    bulb = factories.create_color_light(clock=lambda: time_ns[0])
    with emulated_lifx(bulb) as keys, opened(keys) as lamp:
        show(lamp, RED)
        show(lamp, (12, 0, 0), fade_s=0.05)
        brightnesses = []
        for time_ns[0] in 0, 25_000_000, 50_000_000:
            brightnesses.append(lifx_messages.COLOUR.unpack(lamp._ask_light()[0])[2] / 0xFFFF)
    assert brightnesses == pytest.approx([1, 0.625, 0.25], abs=0.01)


@pytest.mark.parametrize("kind", DEVICES)
def test_every_pixel_gets_its_colour_within_the_rate_and_is_put_back(kind):
    device = DEVICES[kind]()
    count = len(colours_of(device))
    first, second = ([list(HUES)[n * n // step % 3] for n in range(count)] for step in (5, 7))
    with emulated_lifx(device) as keys, opened(keys) as owner:
        show(owner, *first)
        wait_for(lambda: hues_of(device) == [HUES[pixel] for pixel in first])
        with opened(keys) as lamp:
            [shape] = lamp.found_shape
            assert (shape.leds or shape.shaped_leds(), shape.are_lamps) == (count, False)
            messages = {"long strip": 2, "two tiles": 2, "wide ceiling": 3}.get(kind, 1)
            assert lamp.frames_per_s == 20 / messages
            show(lamp, *second)
            wait_for(lambda: hues_of(device) == [HUES[pixel] for pixel in second])
        wait_for(lambda: hues_of(device) == [HUES[pixel] for pixel in first])


def test_tiles_hang_where_the_app_put_them_and_the_way_up_that_they_sense():
    chain = factories.create_tile_device(tile_count=2)
    upright, upside_down = chain.state.tile_devices
    upright.update(user_x=0, user_y=0, accel_meas_x=0, accel_meas_y=-100, accel_meas_z=0)
    upside_down.update(user_x=1, user_y=1, accel_meas_x=0, accel_meas_y=100, accel_meas_z=0)
    with emulated_lifx(chain) as keys, opened(keys) as lamp:
        points = lamp.found_shape[0].points()
    corners = (points - points.min(axis=0))[[0, 63, 64, 127]]
    assert np.array_equal(corners, [[0, 8], [7, 15], [15, 7], [8, 0]])


@pytest.mark.parametrize(
    ("own_keys", "pixels", "per_s"),
    [({}, 64, 20), ({"messages_per_s": 50}, 320, 10), ({"leds": 1}, 1, 20)],
)
def test_five_tiles_share_one_picture_only_if_the_rate_allows(own_keys, pixels, per_s):
    chain = factories.create_tile_device(tile_count=5)
    with emulated_lifx(chain) as keys, opened(keys | own_keys) as lamp:
        assert (lamp.pixel_count, lamp.frames_per_s) == (pixels, per_s)
        show(lamp, BLUE)
        wait_for(lambda: set(hues_of(chain)) == {HUES[BLUE]})


def test_a_wall_switch_is_refused():
    with emulated_lifx(factories.create_switch()) as keys:
        assert "is a switch" in refusal(keys)
