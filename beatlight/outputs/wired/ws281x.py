"""`ws281x`: a strip on a GPIO pin, through the rpi_ws281x library."""

import atexit
import re
from typing import Annotated, Any, Literal

import numpy as np
from msgspec import Meta

from beatlight.board import PI_5_CHIP, Board
from beatlight.errors import BeatlightError, UsageError
from beatlight.installing import pip_command
from beatlight.lights import StripSettings
from beatlight.outputs.base import Frame, Output, OutputSettings
from beatlight.outputs.wired.spi import buffer_advice, warn_of_core_clock
from beatlight.settings import SettingError

CHANNEL_OF_PIN = {18: 0, 12: 0, 13: 1, 19: 1, 21: 0, 10: 0}
SPI_PIN, PCM_PIN = 10, 21
SD_CARD_DMA = 5
BYTE_S = 10e-6
RESET_S = 300e-6
# The library sizes every transfer for four colours, and holds up all of Python until one has ended.
TRANSFER_LED_S, TRANSFER_END_S = 4 * BYTE_S, 55e-6
# Where the library wants red, green, blue and white in its 32-bit colour.
SHIFTS = np.array([16, 8, 0, 24], np.uint32)
USE_SPI = "wire the strip to GPIO 10 and use `type: spi`"
# By the library's error code.
ADVICE = {
    "-3": f"it knows only a Raspberry Pi 4 or older: on another Pi, {USE_SPI}",
    "-13": "run `beatlight doctor` to check SPI",
}
NOT_ROOT_ADVICE = (
    "run it as root (the service: `sudo systemd/install.sh --pwm`), or use `type: spi`"
)


class Ws281xSettings(OutputSettings, frozen=True, kw_only=True, tag="ws281x"):
    """A strip on a Raspberry Pi's GPIO pin, through the rpi_ws281x library."""

    pin: Annotated[Literal[18, 12, 13, 19, 21, 10], Meta(description="The GPIO number")] = 18
    dma: Annotated[int, Meta(ge=0, le=14, description="The DMA channel")] = 10
    channel: Annotated[
        Literal[0, 1] | None, Meta(description="The PWM channel; null is the pin's own")
    ] = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.dma == SD_CARD_DMA:
            raise SettingError("dma", "channel 5 corrupts the SD card; use 10")
        right = CHANNEL_OF_PIN[self.pin]
        if self.channel not in (None, right):
            problem = f"GPIO {self.pin} is on channel {right}; use {right}, or leave it out"
            raise SettingError("channel", problem)


class Ws281x(Output[Ws281xSettings]):
    """Hands each frame to the library, which times the pulses by DMA."""

    def __init__(self, settings: Ws281xSettings, strip: StripSettings) -> None:
        super().__init__(settings, strip)
        self.delay_s = self.leds * strip.channels * BYTE_S + RESET_S
        self.spi_frame_bytes = 12 * self.leds + 28
        # On SPI the library sends a frame and only then starts to wait for its length.
        waiting_s = self.delay_s if settings.pin == SPI_PIN else TRANSFER_END_S
        self.max_fps = 1 / (self.leds * TRANSFER_LED_S + waiting_s)
        self._leds: Any = None

    def open(self) -> None:
        board = Board()
        if board.chip == PI_5_CHIP:
            raise UsageError(f"ws281x cannot work on a Raspberry Pi 5; {USE_SPI}")
        if self.settings.pin == SPI_PIN and self.spi_frame_bytes > board.spi_buffer_bytes:
            advice = buffer_advice(self.spi_frame_bytes, board)
            raise UsageError(f"{self.leds} LEDs do not fit in SPI's buffer; {advice}")
        if self.settings.pin == SPI_PIN:
            self.warning = warn_of_core_clock(board, self.warning)
        try:
            import rpi_ws281x
        except ImportError:
            advice = f"run `sudo systemd/install.sh --pwm`, or `{pip_command('rpi_ws281x==5.*')}`"
            raise BeatlightError(f"the ws281x output needs rpi_ws281x; {advice}") from None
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
            rpi_ws281x.ws.delete_ws2811_t(leds._leds)  # or it reports a leak at exit
            code = re.search(r"-\d+", str(error))
            advice = ADVICE.get(code[0] if code else "", NOT_ROOT_ADVICE)
            raise BeatlightError(f"ws281x cannot start: {error}; {advice}") from None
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
