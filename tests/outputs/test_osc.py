import socket
import sys

import numpy as np
import pytest
from pythonosc.osc_message import OscMessage

from beatlight.errors import BeatlightError
from beatlight.outputs import osc
from beatlight.outputs.base import Frame
from beatlight.strip import StripSettings
from tests.support.light import steady

STRIP = StripSettings()


class Clock:
    now = 0.0

    def read(self):
        return self.now

    def sleep(self, seconds):
        self.now += seconds


def told(states, monkeypatch, wire_s=0):
    """When each message left, its name and its value."""
    clock, messages = Clock(), []
    monkeypatch.setattr(osc, "time", clock)
    monkeypatch.setattr(osc.timebase, "now", clock.read)
    output = osc.Osc(osc.OscSettings(), STRIP)

    def transmit(packet):
        message = OscMessage(packet)
        messages.append((clock.now, message.address.removeprefix("/beatlight/"), *message.params))

    output.transmit = transmit
    for state in [*states, states[-1]]:  # the last is sent again, dark, at the end
        clock.now = max(clock.now, state.time - wire_s)
        output.send(Frame(np.zeros((60, 3), np.uint8), state, state.time))
    output.close()
    return messages


def named(messages, name):
    return [(time, value) for time, each, value in messages if each == name]


@pytest.mark.parametrize(("fps", "wire_s"), [(10, 0), (60, 0), (60, 0.012), (240, 0)])
def test_each_beat_is_sent_once_at_its_moment_whatever_the_frames(monkeypatch, fps, wire_s):
    messages = told(steady(4, 127, fps), monkeypatch, wire_s)
    times, positions = zip(*named(messages, "beat"), strict=True)
    assert times == pytest.approx(np.arange(1, 9) * 60 / 127)
    assert positions == (2, 3, 4, 1, 2, 3, 4, 1)
    assert named(messages, "bar") == [(times[3], 1), (times[7], 2)]
    assert [bpm for _, bpm in named(messages, "bpm")] == [127] * 4


def test_a_beat_missed_by_a_little_is_sent_late_and_by_a_lot_not_at_all(monkeypatch):
    states = [each for each in steady(1.6) if not (0.4 < each.time < 0.54 or 0.9 < each.time < 1.3)]
    assert named(told(states, monkeypatch), "beat") == [(0.55, 2), (1.5, 4)]


def test_without_a_lock_there_is_no_beat_and_it_is_said_at_once(monkeypatch):
    states = steady(0.3) + steady(2, locked=False)[18:]
    messages = told(states, monkeypatch)
    assert [(round(time, 1), value) for time, value in named(messages, "lock")] == [
        (0, 1),
        (0.3, 0),
        (1.3, 0),
    ]
    assert not named(messages, "beat")


def test_the_running_show_sends_the_demos_beat_and_unlocks_at_the_end(start):
    with socket.socket(type=socket.SOCK_DGRAM) as receiver:
        receiver.bind(("127.0.0.1", 0))
        receiver.settimeout(30)
        output = {"type": "osc", "host": "127.0.0.1", "port": receiver.getsockname()[1]}
        program = start("run", "--input", "demo", config={"outputs": [output]})
        latest = {}
        while len(latest) < 4:
            message = OscMessage(receiver.recv(512))
            latest[message.address] = message.params[0]
        assert latest.pop("/beatlight/bpm") == pytest.approx(124, abs=4)
        assert latest == {"/beatlight/lock": 1, "/beatlight/beat": 1, "/beatlight/bar": 1}
        assert program.stop() == 0
        while OscMessage(receiver.recv(512)).params != [0]:
            pass


def test_a_missing_library_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "pythonosc.osc_message_builder", None)
    with pytest.raises(BeatlightError, match="-m pip install python-osc"):
        osc.Osc(osc.OscSettings(), STRIP)
