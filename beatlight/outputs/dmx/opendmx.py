"""`opendmx`: one universe through an Enttec Open DMX, or a plain FTDI cable with an XLR plug.

Such a cable is only a serial port, so the computer has to make DMX's signal itself.
"""

import time
from contextlib import suppress
from typing import Any

from beatlight.errors import BeatlightError
from beatlight.outputs.base import Frame
from beatlight.outputs.dmx.cable import CableOutput
from beatlight.outputs.dmx.carriers import OpenDmxSettings
from beatlight.outputs.dmx.fixtures import UNIVERSE_CHANNELS
from beatlight.wires.devices import RawDevice, open_device

BAUD, STOP_BITS = 250_000, 2
# A break begins each frame, and a mark follows it. Both may be far longer than this.
BREAK_S, MARK_S = 110e-6, 16e-6
START_CODE = b"\0"
# The adapter says that it has sent a frame while much of it is still in its buffer. So the next
# break waits until all 513 bytes, of 11 bits each, can have left.
FRAME_S = (1 + UNIVERSE_CHANNELS) * 11 / BAUD + 0.002
FPS = 30


class OpenDmx(CableOutput[OpenDmxSettings]):
    """Sends a break and then all 512 channels, for each frame."""

    wanted_fps = FPS
    _port: Any = None
    _is_free_at = 0.0

    def open(self) -> None:
        self._port = port = open_device(self.settings.device, BAUD)
        if isinstance(port, RawDevice):
            raise BeatlightError(f"{self.settings.device} is no serial port; check the path")
        self._port.stopbits = STOP_BITS
        with suppress(OSError):  # not every port has the line
            self._port.rts = False  # on the Open DMX, this turns the transmitter on

    def send(self, frame: Frame) -> None:
        data = START_CODE + self.levels(frame).ljust(UNIVERSE_CHANNELS, b"\0")
        self._wait_until_free()
        # `send_break` would take a quarter of a second or more.
        self._port.break_condition = True
        time.sleep(BREAK_S)
        self._port.break_condition = False
        time.sleep(MARK_S)
        self._port.write(data)
        self._is_free_at = time.perf_counter() + FRAME_S

    def close(self) -> None:
        port, self._port = self._port, None
        if port:
            self._wait_until_free()  # or the dark frame would be cut short
            port.close()

    def _wait_until_free(self) -> None:
        time.sleep(max(self._is_free_at - time.perf_counter(), 0))
