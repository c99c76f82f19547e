"""`ddp`: the Distributed Display Protocol, as WLED takes it."""

import struct
from collections.abc import Iterator

from beatlight.lights import Pixels, StripSettings
from beatlight.outputs.base import Frame
from beatlight.outputs.network.udp import UdpOutput, UdpSettings
from beatlight.wires.udp import Port

DDP_PORT = 4048
HEADER = struct.Struct(">BBBBIH")  # flags, sequence, pixel type, destination, offset, length
VERSION_1, PUSH = 0x40, 0x01
PIXEL_TYPES = {3: 0x0B, 4: 0x1B}
DISPLAY = 1
# Whole RGB and RGBW pixels, inside one Ethernet frame.
PACKET_BYTES = 1440


class DdpSettings(UdpSettings, frozen=True, kw_only=True, tag="ddp"):
    """A controller that takes DDP."""

    takes_any_length = True

    port: Port = DDP_PORT


class DdpPacker:
    """Cuts frames into numbered DDP packets."""

    def __init__(self) -> None:
        self._sequence = 0

    def packets(self, pixels: Pixels) -> Iterator[bytes]:
        data, pixel_type = pixels.tobytes(), PIXEL_TYPES[pixels.shape[1]]
        for offset in range(0, len(data), PACKET_BYTES):
            part = data[offset : offset + PACKET_BYTES]
            flags = VERSION_1 | PUSH * (offset + len(part) == len(data))
            self._sequence = self._sequence % 15 + 1
            yield HEADER.pack(flags, self._sequence, pixel_type, DISPLAY, offset, len(part)) + part


class Ddp(UdpOutput[DdpSettings]):
    """Sends each frame as DDP, and asks the controller nothing."""

    def __init__(self, settings: DdpSettings, strip: StripSettings) -> None:
        super().__init__(settings, strip)
        self._packer = DdpPacker()

    def packets(self, frame: Frame) -> Iterator[bytes]:
        return self._packer.packets(frame.pixels)
