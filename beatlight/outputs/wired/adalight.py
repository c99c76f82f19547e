"""`adalight`: a strip on an Arduino or a WLED controller, through a USB cable."""

import struct
from typing import Annotated

from msgspec import Meta

from beatlight.errors import printable
from beatlight.lights import StripSettings, colour
from beatlight.outputs.base import Frame, Output, OutputSettings
from beatlight.wires.devices import WRITING_S, DevicePath, Wire, open_device

HEADER = struct.Struct(">3sHB")  # "Ada", the number of LEDs less one, and a check of that number
BITS_A_BYTE = 10  # with its start and stop bits
# An Arduino hears nothing while it writes to its LEDs, so that time is left free after a frame.
LED_S, SPARE_S = 30e-6, 0.001


class AdalightSettings(OutputSettings, frozen=True, kw_only=True, tag="adalight"):
    device: DevicePath = "/dev/ttyUSB0"
    baud: Annotated[
        int, Meta(ge=9600, le=4_000_000, description="The speed that its sketch or WLED is set to")
    ] = 115_200

    @property
    def label(self) -> str:
        return f"adalight on {printable(self.device)}"

    def frame_s(self, leds: int) -> float:
        """Returns how long a frame takes to cross the cable and reach the LEDs."""
        return (HEADER.size + 3 * leds) * BITS_A_BYTE / self.baud + leds * LED_S + SPARE_S

    def why_it_does_not_fit(self, strip: StripSettings) -> str:
        if self.frame_s(self.leds or strip.leds - self.start) > WRITING_S / 2:
            return f"has too many LEDs for {self.baud} baud; raise baud, here and on the device"
        return super().why_it_does_not_fit(strip)


class Adalight(Output[AdalightSettings]):
    """The device puts the colours in its strip's order, and has no white."""

    def __init__(self, settings: AdalightSettings, strip: StripSettings) -> None:
        super().__init__(settings, strip)
        self.delay_s = settings.frame_s(self.leds)
        self.max_fps = 1 / self.delay_s
        self._wire: Wire | None = None

    def open(self) -> None:
        self._wire = open_device(self.settings.device, self.settings.baud)

    def send(self, frame: Frame) -> None:
        assert self._wire
        pixels = colour.without_white(frame.pixels) if frame.pixels.shape[1] == 4 else frame.pixels
        last = len(pixels) - 1
        header = HEADER.pack(b"Ada", last, (last >> 8) ^ (last & 0xFF) ^ 0x55)
        self._wire.write(header + pixels.tobytes())

    def close(self) -> None:
        wire, self._wire = self._wire, None
        if wire:
            wire.close()
