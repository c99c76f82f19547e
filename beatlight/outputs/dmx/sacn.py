"""`sacn`: streaming ACN (E1.31), unicast."""

import socket
import struct
from collections.abc import Iterator
from contextlib import suppress

from beatlight.board import Board
from beatlight.lights import StripSettings
from beatlight.outputs.base import Frame
from beatlight.outputs.dmx.carriers import SacnSettings
from beatlight.outputs.dmx.desk import Desk, WithDesk
from beatlight.outputs.dmx.fixtures import UNIVERSE_CHANNELS
from beatlight.outputs.network.udp import UdpOutput

PREAMBLE = b"\x00\x10\x00\x00ASC-E1.17\0\0\0"
# Each layer starts with flags and the length from there to the packet's end.
ROOT = struct.Struct(">HI16s")  # vector, sender
FRAMING = struct.Struct(">HI64sB2xBBH")  # vector, name, priority, sequence, options, universe
DMP = struct.Struct(">HBBHHHx")  # vector, address type, first address, step, count, start code 0
FLAGS = 0x7000
ROOT_DATA, FRAMING_DATA, SET_PROPERTY, ADDRESS_TYPE = 4, 2, 2, 0xA1
STREAM_ENDS, ENDING_PACKETS = 0x40, 3


def _source_id(settings_path: str, priority: int) -> bytes:
    """Returns the CID by which receivers tell senders apart. It is the same after a restart."""
    import uuid  # slow to import, and needed by nothing else

    machine = Board().text("/etc/machine-id").strip()  # many a Pi is called raspberrypi
    sender = (socket.gethostname(), machine, settings_path, priority)
    return uuid.uuid5(uuid.NAMESPACE_DNS, f"beatlight.{sender!a}").bytes


class Sacn(WithDesk, UdpOutput[SacnSettings]):
    """Sends each universe of a frame as one E1.31 data packet."""

    _latest: Frame | None = None

    def __init__(self, settings: SacnSettings, strip: StripSettings) -> None:
        super().__init__(settings, strip)
        self.wanted_fps = settings.max_fps
        self._desk = Desk(lamp_channels=UNIVERSE_CHANNELS)

    def open(self) -> None:
        super().open()
        self._source_id = _source_id(self.settings_path, self.settings.priority)

    def packets(self, frame: Frame) -> Iterator[bytes]:
        self._latest = frame
        return self._numbered(frame, options=0)

    def close(self) -> None:
        """Says that the stream has ended, so that the receiver need not wait to find out."""
        latest, self._latest = self._latest, None
        if latest and not self.has_successor:
            with suppress(OSError):
                for _ in range(ENDING_PACKETS):
                    self.sender.send(*self._numbered(latest.darkened(), STREAM_ENDS))
        super().close()

    def _numbered(self, frame: Frame, options: int) -> Iterator[bytes]:
        """Yields the frame's packets, under the next sequence number."""
        sequence = (self._desk.frames + 1) % 256
        stream = (b"beatlight", self.settings.priority, sequence, options)
        for universe, data in self._desk.levels(frame, self.settings):
            length = FLAGS + DMP.size + len(data)
            dmp = DMP.pack(length, SET_PROPERTY, ADDRESS_TYPE, 0, 1, 1 + len(data))
            framing = FRAMING.pack(length + FRAMING.size, FRAMING_DATA, *stream, universe)
            root = ROOT.pack(length + FRAMING.size + ROOT.size, ROOT_DATA, self._source_id)
            yield PREAMBLE + root + framing + dmp + data
