"""WiZ, against pywizlight's fake bulb."""

import numpy as np
import pytest

from tests.support import wait_for
from tests.support.lamps import BLACK, MockWiz, opened, refusal, show
from tests.support.light import flashes_a_second


def test_a_colour_is_a_mix_and_a_dimming_and_black_is_off():
    with MockWiz() as bulb, opened(bulb.keys) as lamp:
        for pixel in (0, 56, 28), (0, 56, 28), (1, 0, 0), BLACK:
            show(lamp, pixel)
        wait_for(lambda: {"state": False} in bulb.changes)
        assert bulb.changes == [
            {"state": True, "r": 0, "g": 255, "b": 128, "dimming": 50},
            {"state": True, "r": 255, "g": 0, "b": 0, "dimming": 10},
            {"state": False},
        ]


@pytest.mark.parametrize(
    ("pilot", "put_back"),
    [
        ({"sceneId": 4, "speed": 90}, {"sceneId": 4, "speed": 90}),
        ({"temp": 4000}, {"temp": 4000}),
        ({}, {"r": 255, "g": 127, "b": 0, "c": 0, "w": 0}),
        ({"sceneId": 1000, "r": 0, "g": 0}, {"temp": 2700}),
    ],
)
def test_its_own_light_comes_back_and_it_is_switched_off_again(pilot, put_back):
    with MockWiz() as bulb:
        bulb.pilot.update(pilot)
        with opened(bulb.keys) as lamp:
            show(lamp, (0, 0, 255))
        assert bulb.changes[-2:] == [{"state": True, "dimming": 13, **put_back}, {"state": False}]


def test_a_light_that_the_bulb_refuses_gives_way_to_warm_white():
    with MockWiz() as bulb:
        bulb.pilot.update(state=True, sceneId=256)
        obey, no = bulb._answer, b'{"method": "setPilot", "error": {"code": -32602}}'
        bulb._answer = lambda packet, sender: no if b"sceneId" in packet else obey(packet, sender)
        with opened(bulb.keys) as lamp:
            show(lamp, BLACK)
        assert bulb.changes[-1] == {"state": True, "temp": 2700}


def test_a_white_bulb_is_only_dimmed():
    with MockWiz("ESP21_SHTW_01", "1.25.0") as bulb, opened(bulb.keys) as lamp:
        show(lamp, (0, 0, 255))
        assert wait_for(lambda: bulb.changes) == [{"state": True, "dimming": 100}]


@pytest.mark.parametrize(("module", "flashes"), [("ESP21_SHTW_01", 3), ("ESP01_SHRGB_03", 5)])
def test_a_blue_flicker_is_held_to_the_flash_limit_where_it_would_be_white(module, flashes):
    with MockWiz(module) as bulb, opened(bulb.keys) as lamp:
        lamp.repeat_s, times = 0, np.arange(30) / 10
        for step, time_s in enumerate(times):
            show(lamp, (0, 0, 150 if step % 2 else 5), due=time_s)
        wait_for(lambda: len(bulb.changes) == len(times))
        whites = np.array([[(2.55 * it["dimming"],) * 3] for it in bulb.changes])
    assert flashes_a_second(times, whites) == flashes


def test_a_plug_is_never_switched():
    with MockWiz("ESP10_SOCKET_06", "1.25.0") as plug:
        assert "is a plug" in refusal(plug.keys)
        assert not plug.changes
