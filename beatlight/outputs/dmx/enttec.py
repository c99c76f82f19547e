"""`enttec`: one DMX universe through an Enttec DMX USB Pro, or a box that speaks like one."""

import struct

from beatlight.errors import printable
from beatlight.lights import StripSettings
from beatlight.outputs.base import Frame, Output
from beatlight.outputs.dmx.fixtures import UNIVERSE_CHANNELS
from beatlight.outputs.dmx.universes import (
    DmxSettings,
    Universes,
)
from beatlight.wires.devices import DevicePath, Wire, open_device

HEADER = struct.Struct("<BBHx")  # start, label, length with the start code, start code 0
MESSAGE_START, SEND_DMX, MESSAGE_END = 0x7E, 6, b"\xe7"
FEWEST_CHANNELS = 24
# The box repeats its last frame on the cable, this many times a second.
BOX_FPS = 40
# The real box ignores the rate. Those built on a true serial port mostly expect this one.
BAUD = 115_200


class EnttecSettings(DmxSettings, frozen=True, kw_only=True, tag="enttec"):
    device: DevicePath = "/dev/ttyUSB0"

    @property
    def label(self) -> str:
        return f"enttec on {printable(self.device)}"

    def why_it_does_not_fit(self, strip: StripSettings) -> str:
        room = (UNIVERSE_CHANNELS + 1 - self.start_channel) // strip.channels
        if not self.fixtures and (self.leds or strip.leds - self.start) > room:
            return f"has room for {room} LEDs in its one universe; set its leds to that or less"
        return super().why_it_does_not_fit(strip)


class Enttec(Output[EnttecSettings]):
    wanted_fps = BOX_FPS

    def __init__(self, settings: EnttecSettings, strip: StripSettings) -> None:
        super().__init__(settings, strip)
        self._universes = Universes(settings.fixtures, settings.start_channel, fixture_channels=0)
        self._wire: Wire | None = None

    def open(self) -> None:
        self._wire = open_device(self.settings.device, BAUD)

    def send(self, frame: Frame) -> None:
        assert self._wire
        levels = next(self._universes.levels(frame.pixels)).ljust(FEWEST_CHANNELS, b"\0")
        header = HEADER.pack(MESSAGE_START, SEND_DMX, 1 + len(levels))
        self._wire.write(header + levels + MESSAGE_END)

    def close(self) -> None:
        wire, self._wire = self._wire, None
        if wire:
            wire.close()
