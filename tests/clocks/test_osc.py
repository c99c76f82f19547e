import socket
import sys
from typing import get_args

import pytest
from pythonosc.osc_message import OscMessage

from beatlight.clocks import osc
from beatlight.errors import BeatlightError
from beatlight.tracking.state import Section


def test_the_running_show_sends_the_demos_beat_and_unlocks_at_the_end(start):
    with socket.socket(type=socket.SOCK_DGRAM) as receiver:
        receiver.bind(("127.0.0.1", 0))
        receiver.settimeout(30)
        output = {"type": "osc", "host": "127.0.0.1", "port": receiver.getsockname()[1]}
        program = start("run", "--input", "demo", config={"outputs": [output]})
        latest = {}
        while len(latest) < 5:
            message = OscMessage(receiver.recv(512))
            latest[message.address] = message.params[0]
        assert latest.pop("/beatlight/bpm") == pytest.approx(124, abs=4)
        assert latest.pop("/beatlight/section") in get_args(Section)
        assert latest == {"/beatlight/lock": 1, "/beatlight/beat": 1, "/beatlight/bar": 1}
        assert program.stop() == 0
        while OscMessage(receiver.recv(512)).params != [0]:
            pass


def test_a_missing_library_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "pythonosc.osc_message_builder", None)
    with pytest.raises(BeatlightError, match="-m pip install python-osc"):
        osc.Osc(osc.OscSettings())
