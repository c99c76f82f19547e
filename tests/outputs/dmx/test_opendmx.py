"""Open DMX on a pseudo-terminal. That carries no break, so the calls that make one are watched."""

import os
import sys
import time
from itertools import pairwise

import pytest
import serial

from beatlight.errors import BeatlightError
from tests.support import wait_for
from tests.support.light import settings
from tests.support.stage import outputs_of, performing
from tests.support.wires import SerialReceiver

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")


def test_each_frame_follows_a_break_that_waits_for_the_frame_before(tmp_path, monkeypatch):
    calls = []

    class Watched(serial.Serial):
        def _update_break_state(self):
            calls.append(("break" if self.break_condition else "mark", time.perf_counter()))
            super()._update_break_state()

        def write(self, data):
            line = self.baudrate, self.bytesize, self.parity, self.stopbits, self.rts
            calls.append((line, time.perf_counter()))
            return super().write(data)

    monkeypatch.setattr(serial, "Serial", Watched)
    with SerialReceiver(tmp_path / "ttyUSB0") as cable:
        fixtures = [{"address": 2, "channels": [255, "red", "green", "blue"]}]
        output = {"type": "opendmx", "device": str(cable.path), "fixtures": fixtures}
        with performing(output, [(10, 13, 17)]) as show:
            assert show.rates == {30}
            wait_for(lambda: len(cable.data) > 5 * 513)
        wait_for(lambda: len(cable.data) == len(calls) // 3 * 513)
        assert cable.data[:513] == bytes([0, 0, 255, 10, 13, 17]).ljust(513, b"\0")
        assert cable.data[-513:] == bytes([0, 0, 255]).ljust(513, b"\0")
    frame = ["break", "mark", (250_000, 8, "N", 2, False)]
    assert [name for name, _ in calls] == frame * (len(calls) // 3)
    least_s = [92e-6, 12e-6, 513 * 44e-6]  # what the standard asks of a transmitter
    for number, ((_, start), (_, end)) in enumerate(pairwise(calls)):
        assert end - start >= least_s[number % 3]


def test_a_device_that_is_no_serial_port_is_refused():
    [output] = outputs_of(settings(outputs=[{"type": "opendmx", "device": os.devnull}]))
    with pytest.raises(BeatlightError, match="is no serial port"):
        output.open()
    output.close()
