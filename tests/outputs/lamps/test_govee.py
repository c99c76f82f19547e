"""Govee, against a stand-in."""

import copy
import socket
import threading
from contextlib import closing

import pytest
from govee_local_api import message

from beatlight.config.room import lights_of
from beatlight.outputs.lamps import base, govee
from beatlight.wires import asking
from tests.support import wait_for
from tests.support.lamps import BLUE, LOCAL, RED, MockGovee, UdpDevice, opened, show
from tests.support.light import settings
from tests.support.stage import arranged, offer


@pytest.fixture
def device(monkeypatch):
    with socket.socket(type=socket.SOCK_DGRAM) as free:
        free.bind((LOCAL, 0))
        monkeypatch.setattr(govee, "REPLY_PORT", free.getsockname()[1])
    monkeypatch.setattr(govee, "BETWEEN_COMMANDS_S", 0.001)
    with MockGovee(govee.REPLY_PORT) as device:
        yield device


def test_it_is_lit_in_one_colour_and_put_back(device):
    before = copy.deepcopy(device.status)
    with opened(device.keys) as lamp:
        show(lamp, (255, 56, 0))
        wait_for(lambda: device.status["color"] == {"r": 255, "g": 128, "b": 0})
        assert (device.status["onOff"], device.status["brightness"]) == (1, 100)
    wait_for(lambda: device.status == before)


def test_its_commands_are_those_of_govee_local_api(device):
    with opened(device.keys) as lamp:
        show(lamp, BLUE)
    wait_for(lambda: bytes(message.OnOffMessage(False)) in device.packets)
    theirs = [
        message.DevStatusMessage(),
        message.OnOffMessage(True),
        message.BrightnessMessage(100),
        message.ColorMessage(rgb=BLUE, temperature=None),
        message.ColorMessage(rgb=(9, 80, 200), temperature=None),
        message.BrightnessMessage(35),
        message.OnOffMessage(False),
    ]
    assert list(dict.fromkeys(device.packets)) == [bytes(each) for each in theirs]


def test_one_that_is_switched_off_in_its_app_is_taken_again(device, monkeypatch):
    monkeypatch.setattr(base, "WATCH_EVERY_S", 0.02)
    with opened(device.keys) as lamp:
        show(lamp, BLUE)
        wait_for(lambda: device.status["color"]["b"] == 255)
        device.status["onOff"] = 0
        wait_for(lambda: show(lamp, BLUE) or device.status["onOff"])


def test_segments_are_streamed_to_between_entering_and_leaving(device):
    with opened(device.keys | {"leds": 2}) as lamp:
        show(lamp, RED, (0, 0, 7))
    wait_for(lambda: len(device.stream) > 2)
    assert [each.hex(" ") for each in device.stream[:3]] == [
        "bb 00 01 b1 01 0a",
        "bb 00 08 b0 00 02 ff 00 00 00 00 07 f9",
        "bb 00 01 b1 00 0b",
    ]


def test_it_plays_and_ends_in_warm_white_if_another_program_has_the_port_for_replies(device):
    with socket.socket(type=socket.SOCK_DGRAM) as other, opened(device.keys) as lamp:
        other.bind((LOCAL, govee.REPLY_PORT))
        show(lamp, BLUE)
        wait_for(lambda: device.status["color"]["b"] == 255)
        assert lamp.is_listening()
    wait_for(lambda: device.status["colorTemInKelvin"] == 2700)
    assert device.status["onOff"] == 1


def test_settings_that_are_replaced_before_their_turn_do_not_borrow_it(device, monkeypatch):
    may_put_back, put_back = threading.Event(), govee.Govee._put_back_as
    monkeypatch.setattr(
        govee.Govee, "_put_back_as", lambda *it: may_put_back.wait() and put_back(*it)
    )
    with closing(arranged(settings(lights=[device.keys]))) as fanout:
        wait_for(lambda: offer(fanout, [RED]) or device.status["color"]["r"] == 255)
        for leds in 2, 3, 4:
            fanout.arrange(lights_of(settings(lights=[device.keys | {"leds": leds}])))
            offer(fanout, [BLUE] * leds)
        may_put_back.set()
        wait_for(lambda: any(packet[3:6] == b"\xb0\0\4" for packet in device.stream))
    assert {packet[5] for packet in device.stream if packet[3] == govee.STREAM_FRAME} == {4}


def test_one_that_is_off_keeps_no_other_waiting(device, monkeypatch):
    monkeypatch.setattr(asking, "ANSWER_S", 2)
    with UdpDevice() as silent, opened(device.keys | {"port": silent.port}) as off:
        waiting = threading.Thread(target=off.remember)
        waiting.start()
        wait_for(lambda: silent.heard)
        with opened(device.keys) as lamp:
            lamp.remember()
        assert len(silent.heard) < asking.TRIES
        waiting.join()  # which the other's reply ends, as they have one address here
