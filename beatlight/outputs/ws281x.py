"""`ws281x`: a strip on a GPIO pin, through the rpi_ws281x library."""

import atexit
from typing import Annotated, Any, Literal

import numpy as np
from msgspec import Meta

from beatlight.errors import BeatlightError
from beatlight.outputs.base import Frame, Output, OutputSettings
from beatlight.strip import StripSettings

CHANNEL_OF_PIN = {18: 0, 12: 0, 13: 1, 19: 1, 21: 0, 10: 0}
BYTE_S = 10e-6
RESET_S = 300e-6
# Where the library wants red, green, blue and white in its 32-bit colour.
SHIFTS = np.array([16, 8, 0, 24], np.uint32)


class Ws281xSettings(OutputSettings, frozen=True, kw_only=True, tag="ws281x"):
    pin: Annotated[Literal[18, 12, 13, 19, 21, 10], Meta(description="The GPIO number")] = 18
    dma: Annotated[int, Meta(ge=0, le=14, description="The DMA channel")] = 10


class Ws281x(Output[Ws281xSettings]):
    def __init__(self, settings: Ws281xSettings, strip: StripSettings) -> None:
        super().__init__(settings, strip)
        self.delay_s = self.leds * strip.channels * BYTE_S + RESET_S
        self.max_fps = 1 / self.delay_s
        self._leds: Any = None

    def open(self) -> None:
        try:
            import rpi_ws281x
        except ImportError:
            raise BeatlightError(
                'the ws281x output needs rpi_ws281x; run: pip install ".[pi]"'
            ) from None
        family = "SK6812" if self.strip.channels == 4 else "WS2811"
        leds = rpi_ws281x.PixelStrip(
            self.leds,
            self.settings.pin,
            dma=self.settings.dma,
            channel=CHANNEL_OF_PIN[self.settings.pin],
            strip_type=getattr(rpi_ws281x.ws, f"{family}_STRIP_{self.strip.order}"),
        )
        # The library's own exit handler crashes the interpreter unless `begin` succeeded.
        atexit.unregister(leds._cleanup)
        try:
            leds.begin()
        except RuntimeError as error:
            raise BeatlightError(
                f"ws281x cannot start ({error}); run as root on a Pi 4 or older"
            ) from None
        self._leds = leds

    def send(self, frame: Frame) -> None:
        packed = (frame.pixels << SHIFTS[: self.strip.channels]).sum(axis=1)
        for index, colour in enumerate(packed.tolist()):  # it refuses NumPy's integers
            self._leds[index] = colour
        self._leds.show()

    def close(self) -> None:
        leds, self._leds = self._leds, None
        if leds is not None:
            leds._cleanup()
