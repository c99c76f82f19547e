"""The keys of an `adalight` strip, and how long its frames take on the USB cable."""

import struct
from typing import Annotated

from msgspec import Meta

from beatlight.errors import printable
from beatlight.lights import StripSettings
from beatlight.outputs.base import OutputSettings
from beatlight.wires.devices import WRITING_S, DevicePath

HEADER = struct.Struct(">3sHB")  # "Ada", the number of LEDs less one, and a check of that number
BITS_A_BYTE = 10  # with its start and stop bits
# An Arduino hears nothing while it writes to its LEDs, so that time is left free after a frame.
LED_S, SPARE_S = 30e-6, 0.001


class AdalightSettings(OutputSettings, frozen=True, kw_only=True, tag="adalight"):
    """A strip on an Arduino or a WLED controller, through a USB cable."""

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
