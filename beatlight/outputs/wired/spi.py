"""`spi`: a WS2812 strip on GPIO 10, through the kernel's spidev. Any Pi; no root, no compiler.

Each bit for the LEDs becomes one SPI byte, whose leading ones make a short or a long pulse.
"""

import logging
import os
import struct
import sys
from typing import Annotated

import numpy as np
from msgspec import Meta

from beatlight.board import PI_5_CHIP, Board
from beatlight.errors import BeatlightError, UsageError
from beatlight.lights import Pixels, StripSettings
from beatlight.lights.colour import in_wire_order
from beatlight.outputs.base import Frame, Output, OutputSettings

# The driver rounds down to an even division of the core clock: 6.25 MHz on every Pi.
CLOCK_HZ, TRUE_CLOCK_HZ = 6_400_000, 6_250_000
ZERO_PULSE, ONE_PULSE = 0xC0, 0xF8  # 320 and 800 ns high
# 300 us low ahead of each frame: newer LEDs take 280 us to see that the last one has ended.
RESET = bytes(240)
RESET_S = 8 * len(RESET) / TRUE_CLOCK_HZ
# The ioctls of linux/spi/spidev.h that set the mode, the bits in a word and the clock.
BUS_SETTINGS = (
    (0x40016B01, struct.pack("B", 0)),
    (0x40016B03, struct.pack("B", 8)),
    (0x40046B04, struct.pack("I", CLOCK_HZ)),
)
# Room for 1,355 RGB LEDs, and what the installer sets.
ROOMY_BUFFER_BYTES = 32768
# The SPI controller of a Pi 4 or older counts a transfer's bytes in 16 bits.
LONGEST_TRANSFER_BYTES = 65532
FIRST_DEVICE = "/dev/spidev0.0"
NO_DMA = "has no DMA on this Pi, so pauses in its data garble the strip"
NO_DMA_ADVICE = "use /dev/spidev0.0, on GPIO 10"
# SPI's clock is divided from the core's, which on these chips changes with the load.
STEADY_CORE_CLOCK = {
    "bcm2835": {"core_freq": "250"},
    "bcm2837": {"core_freq": "250"},
    "bcm2711": {"core_freq": "500", "core_freq_min": "500"},
}
MOVING_CLOCK = (
    "the Pi's core clock may change, which can turn the strip white past its current limit"
)

log = logging.getLogger(__name__)

_BITS = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1)
_PULSES = np.where(_BITS, ONE_PULSE, ZERO_PULSE).astype(np.uint8)


class SpiSettings(OutputSettings, frozen=True, kw_only=True, tag="spi"):
    """A strip on a Raspberry Pi's SPI pin."""

    device: Annotated[
        str,
        Meta(
            pattern=r"^/dev/spidev\d+\.\d+\Z",
            title="a device such as /dev/spidev0.0",
            description="The SPI bus; 0.0 is GPIO 10",
        ),
    ] = FIRST_DEVICE

    @property
    def label(self) -> str:
        return "spi" if self.device == FIRST_DEVICE else f"spi on {self.device}"


def encode(pixels: Pixels, order: str) -> bytes:
    """Returns the SPI bytes whose pulses carry a frame to the LEDs."""
    return RESET + _PULSES.take(in_wire_order(pixels, order), axis=0).tobytes()


def buffer_advice(frame_bytes: int, board: Board) -> str:
    """Returns how to make room in SPI's buffer for a frame of this size."""
    if frame_bytes > LONGEST_TRANSFER_BYTES:
        return "share the LEDs between several outputs, with start and leds"
    size = ROOMY_BUFFER_BYTES * (1 if frame_bytes <= ROOMY_BUFFER_BYTES else 2)
    return f"add spidev.bufsiz={size} to the line in {board.boot_file('cmdline.txt')} and reboot"


def lacks_dma(device: str, board: Board) -> bool:
    """Tells whether this is one of the chip's small SPI buses: 1 or 2, except on a Pi 5."""
    return board.chip not in (None, PI_5_CHIP) and device.startswith(
        ("/dev/spidev1.", "/dev/spidev2.")
    )


def steady_core_clock(board: Board) -> dict[str, str]:
    """Returns the lines of config.txt that this board needs, if any, to keep SPI's clock steady."""
    is_pi_1 = board.chip == "bcm2835" and "Zero" not in board.model  # which stays at 250 MHz
    return {} if is_pi_1 else STEADY_CORE_CLOCK.get(board.chip or "", {})


def core_clock_advice(board: Board) -> str:
    """Returns how to hold the core clock steady, or nothing if it is."""
    wanted = steady_core_clock(board)
    if wanted.items() <= dict(board.boot_settings()).items():
        return ""
    lines = " and ".join(f"{key}={value}" for key, value in wanted.items())
    return f"add {lines} at the end of {board.boot_file('config.txt')}, under [all], and reboot"


def warn_of_core_clock(board: Board, told: str) -> str:
    """Logs that the core clock may change, unless that was `told`. Returns the warning, if any."""
    advice = core_clock_advice(board)
    warning = advice and f"{MOVING_CLOCK}; {advice}"
    if warning and warning != told:
        log.warning("%s", warning)
    return warning


def enabling_advice(board: Board) -> str:
    """Returns how to switch SPI on."""
    return f"add dtparam=spi=on to {board.boot_file('config.txt')} and reboot"


class Spi(Output[SpiSettings]):
    """Writes each frame to the SPI device, in one transfer."""

    def __init__(self, settings: SpiSettings, strip: StripSettings) -> None:
        super().__init__(settings, strip)
        self.frame_bytes = len(RESET) + 8 * self.leds * strip.channels
        self.delay_s = 8 * self.frame_bytes / TRUE_CLOCK_HZ + RESET_S
        self.max_fps = 1 / self.delay_s
        self._descriptor = -1

    def open(self) -> None:
        board, device = Board(), self.settings.device
        if sys.platform != "linux":
            raise UsageError("the spi output needs a Raspberry Pi; here, use --sim")
        import fcntl

        if lacks_dma(device, board):
            log.warning("%s %s; %s", device, NO_DMA, NO_DMA_ADVICE)
        try:
            self._descriptor = os.open(board.path(device), os.O_WRONLY)
            for request, value in BUS_SETTINGS:
                fcntl.ioctl(self._descriptor, request, value)
        except FileNotFoundError:
            advice = (
                enabling_advice(board) if board.chip else "this is no Raspberry Pi, so use --sim"
            )
            raise BeatlightError(f"{device} is missing; {advice}") from None
        except PermissionError:
            advice = "run `sudo adduser $USER spi` and log in again"
            raise BeatlightError(f"{device} may not be written; {advice}") from None
        except OSError as error:
            raise BeatlightError(f"{device}: {error.strerror}; run `beatlight doctor`") from None
        # A frame is never split: the LEDs would take the pause for its end.
        room = min(board.spi_buffer_bytes, LONGEST_TRANSFER_BYTES)
        if self.frame_bytes > room:
            raise UsageError(
                f"{self.leds} LEDs need {self.frame_bytes} bytes a frame and SPI takes {room}; "
                + buffer_advice(self.frame_bytes, board)
            )
        self.warning = warn_of_core_clock(board, self.warning)

    def send(self, frame: Frame) -> None:
        data = encode(frame.pixels, self.strip.order)
        if os.write(self._descriptor, data) != len(data):
            raise OSError("the frame was cut short")

    def close(self) -> None:
        descriptor, self._descriptor = self._descriptor, -1
        if descriptor >= 0:
            os.close(descriptor)
