"""`artnet`: ArtDmx packets, unicast."""

import struct
from collections.abc import Iterator

from beatlight.lights import StripSettings
from beatlight.outputs.base import Frame
from beatlight.outputs.dmx.carriers import ART_NET_PORT, ArtNetSettings
from beatlight.outputs.dmx.desk import Desk, WithDesk
from beatlight.outputs.dmx.fixtures import UNIVERSE_CHANNELS
from beatlight.outputs.dmx.universes import CABLE_FPS
from beatlight.outputs.network.udp import UdpOutput

ART_DMX_VERSION_14 = b"Art-Net\0" + b"\x00\x50" + b"\x00\x0e"
ADDRESS = struct.Struct("<BxH")  # sequence, universe: the length after it is big-endian


class ArtNet(WithDesk, UdpOutput[ArtNetSettings]):
    """Sends each universe of a frame as one ArtDmx packet."""

    def __init__(self, settings: ArtNetSettings, strip: StripSettings) -> None:
        super().__init__(settings, strip)
        self._desk = Desk(lamp_channels=UNIVERSE_CHANNELS)
        if settings.is_lamp:
            self.wanted_fps = CABLE_FPS

    def open(self) -> None:
        super().open()
        self.sender.send_from(ART_NET_PORT)  # some nodes ignore packets from any other

    def packets(self, frame: Frame) -> Iterator[bytes]:
        sequence = self._desk.frames % 255 + 1  # 0 would mean that they are not numbered
        for universe, data in self._desk.levels(frame, self.settings):
            even = data + bytes(len(data) % 2)
            address = ADDRESS.pack(sequence, universe)
            yield ART_DMX_VERSION_14 + address + len(even).to_bytes(2, "big") + even
