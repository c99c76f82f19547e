"""`adalight`: a strip on an Arduino or a WLED controller, through a USB cable."""

from beatlight.lights import StripSettings, colour
from beatlight.outputs.base import Frame, Output
from beatlight.outputs.wired.usb import HEADER, AdalightSettings
from beatlight.wires.devices import Wire, open_device


class Adalight(Output[AdalightSettings]):
    """Writes each frame to the serial port.

    The device puts the colours in its strip's order, and has no white.
    """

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
