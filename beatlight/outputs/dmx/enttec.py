"""`enttec`: one DMX universe through an Enttec DMX USB Pro, or a box that speaks like one."""

import struct

from beatlight.outputs.base import Frame
from beatlight.outputs.dmx.cable import CableOutput
from beatlight.outputs.dmx.carriers import EnttecSettings
from beatlight.wires.devices import Wire, open_device

HEADER = struct.Struct("<BBHx")  # start, label, length with the start code, start code 0
MESSAGE_START, SEND_DMX, MESSAGE_END = 0x7E, 6, b"\xe7"
FEWEST_CHANNELS = 24
# The box repeats its last frame on the cable, this many times a second.
BOX_FPS = 40
# The real box ignores the rate. Those built on a true serial port mostly expect this one.
BAUD = 115_200


class Enttec(CableOutput[EnttecSettings]):
    """Hands each frame to the box, which makes the DMX signal by itself."""

    wanted_fps = BOX_FPS
    _wire: Wire | None = None

    def open(self) -> None:
        self._wire = open_device(self.settings.device, BAUD)

    def send(self, frame: Frame) -> None:
        assert self._wire
        levels = self.levels(frame).ljust(FEWEST_CHANNELS, b"\0")
        header = HEADER.pack(MESSAGE_START, SEND_DMX, 1 + len(levels))
        self._wire.write(header + levels + MESSAGE_END)

    def close(self) -> None:
        wire, self._wire = self._wire, None
        if wire:
            wire.close()
