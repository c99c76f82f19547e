"""`enttec`: one DMX universe through an Enttec DMX USB Pro, or a box that speaks like one."""

import struct

from beatlight.errors import printable
from beatlight.lights import StripSettings
from beatlight.outputs.base import Frame, Output, OutputSettings
from beatlight.outputs.dmx.fixtures import UNIVERSE_CHANNELS, Fixtures
from beatlight.outputs.dmx.universes import StartChannel, Universes, check_channels, too_few_leds
from beatlight.wires.devices import DevicePath, Wire, open_device

HEADER = struct.Struct("<BBHx")  # start, label, length with the start code, start code 0
MESSAGE_START, SEND_DMX, MESSAGE_END = 0x7E, 6, b"\xe7"
FEWEST_CHANNELS = 24
# The box repeats its last frame on the cable, this many times a second.
BOX_FPS = 40
# The real box ignores the rate. Those built on a true serial port mostly expect this one.
BAUD = 115_200


class EnttecSettings(OutputSettings, frozen=True, kw_only=True, tag="enttec"):
    device: DevicePath = "/dev/ttyUSB0"
    start_channel: StartChannel = 1
    fixtures: Fixtures = ()

    def __post_init__(self) -> None:
        check_channels(self.fixtures, self.start_channel, self.leds)

    @property
    def led_count(self) -> int | None:
        return len(self.fixtures) or self.leds

    def misfit(self, strip: StripSettings) -> str:
        room = (UNIVERSE_CHANNELS + 1 - self.start_channel) // strip.channels
        if not self.fixtures and (self.leds or strip.leds - self.start) > room:
            return f"has room for {room} LEDs in its one universe; set its leds to that or less"
        return too_few_leds(self.fixtures, self.start, strip) or super().misfit(strip)


class Enttec(Output[EnttecSettings]):
    wanted_fps = BOX_FPS

    def __init__(self, settings: EnttecSettings, strip: StripSettings) -> None:
        super().__init__(settings, strip)
        self._universes = Universes(settings.fixtures, settings.start_channel, fixture_channels=0)
        self._wire: Wire | None = None

    def __str__(self) -> str:
        return f"enttec on {printable(self.settings.device)}"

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
