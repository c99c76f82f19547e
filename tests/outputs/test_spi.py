"""The device is a plain file here: only the ioctls are faked."""

import errno
import fcntl
import logging
import os
import re
import struct

import numpy as np
import pytest

from beatlight.errors import BeatlightError, UsageError
from beatlight.lights import StripSettings
from beatlight.outputs.base import Frame
from beatlight.outputs.wired.spi import Spi, SpiSettings
from beatlight.tracking import BeatState
from tests.support import boards, wait_for
from tests.support.light import settings
from tests.support.stage import arranged, offer

# From the WS2812B's datasheets, in ns: what both the original and the newer revisions allow.
ZERO_HIGH, ZERO_LOW, ONE_HIGH = (250, 380), (700, 1000), (650, 950)
ONE_LOW = (300, 600)  # the original's; the newer ones contradict each other
RESET_NS = 280_000
SET_MODE, SET_BITS, SET_HZ = 0x40016B01, 0x40016B03, 0x40046B04


@pytest.fixture
def board(tmp_path, monkeypatch):
    monkeypatch.setattr("beatlight.board.ROOT", tmp_path)
    return boards.make_board(tmp_path, "5")


@pytest.fixture
def bus(board, monkeypatch):
    boards.switch_spi_on(board)
    asked = {}

    def ioctl(_descriptor, request, value):
        assert len(value) == request >> 16 & 0x3FFF  # the size is part of the request
        (asked[request],) = struct.unpack({1: "B", 4: "I"}[len(value)], value)

    monkeypatch.setattr(fcntl, "ioctl", ioctl)
    return asked


def make(leds, order="GRB"):
    return Spi(SpiSettings(), StripSettings(leds=leds, order=order, max_current_ma="off"))


def frame(pixels):
    return Frame(np.array(pixels, np.uint8), BeatState(), 0)


def as_an_led_reads(data, clock_hz):
    """The bytes in one transfer, having checked every pulse."""
    wire, tick_ns = "".join(f"{byte:08b}" for byte in data), 1e9 / clock_hz
    assert wire.index("1") * tick_ns > RESET_NS
    bits = []
    for high, low in re.findall("(1+)(0*)", wire):
        high_ns, low_ns = len(high) * tick_ns, len(low) * tick_ns
        bits.append(high_ns > 500)
        high_limits, low_limits = (ONE_HIGH, ONE_LOW) if bits[-1] else (ZERO_HIGH, ZERO_LOW)
        assert high_limits[0] <= high_ns <= high_limits[1]
        assert low_limits[0] <= low_ns <= low_limits[1]
    return np.packbits(bits)


@pytest.mark.parametrize("core_mhz", [200, 250, 400, 500])
@pytest.mark.parametrize("order", ["GRB", "BRG", "GRBW"])
def test_the_written_bytes_are_the_colours_within_the_datasheets_times(board, bus, core_mhz, order):
    pixels = (
        np.random.default_rng(0).permutation(np.arange(100 * len(order)) % 256).reshape(100, -1)
    )
    output = make(100, order)
    output.open()
    output.send(frame(pixels))
    output.close()
    assert (bus[SET_MODE], bus[SET_BITS]) == (0, 8)
    divider = 2 * np.ceil(core_mhz * 1e6 / bus[SET_HZ] / 2)
    data = board.path("/dev/spidev0.0").read_bytes()
    read = as_an_led_reads(data, core_mhz * 1e6 / divider).reshape(100, -1)
    assert (read[:, [order.index(letter) for letter in "RGBW"[: len(order)]]] == pixels).all()
    assert output.delay_s == pytest.approx(8 * len(data) * divider / core_mhz / 1e6, abs=0.0004)


def test_a_frame_that_does_not_fit_is_refused_with_the_line_to_add(board, bus):
    make(160).open()
    line = "add spidev.bufsiz=32768 to the line in /boot/firmware/cmdline.txt"
    with pytest.raises(UsageError, match=line):
        make(161).open()
    boards.switch_spi_on(board, 32768)
    make(1355).open()
    with pytest.raises(UsageError, match="bufsiz=65536"):
        make(1356).open()
    with pytest.raises(UsageError, match="several outputs"):
        make(3000).open()


def test_a_missing_or_forbidden_device_gets_its_mend(board, monkeypatch):
    with pytest.raises(BeatlightError, match="add dtparam=spi=on to /boot/firmware/config"):
        make(8).open()

    def forbid(*_):
        raise PermissionError(errno.EACCES, "Permission denied")

    with monkeypatch.context() as patch:
        patch.setattr(os, "open", forbid)
        with pytest.raises(BeatlightError, match=r"adduser \$USER spi"):
            make(8).open()


def test_a_long_strip_lowers_the_frame_rate_and_is_left_dark(board, bus, caplog, monkeypatch):
    monkeypatch.setattr(logging.getLogger("beatlight"), "handlers", [])
    boards.switch_spi_on(board, 32768)
    device = board.path("/dev/spidev0.0")
    fanout = arranged(settings(strip={"leds": 1000}, outputs=["spi"]))
    offer(fanout, np.full((1000, 3), 255))
    wait_for(lambda: device.stat().st_size)
    fanout.close()
    assert fanout.rates == {31}
    assert "cannot carry 60 frames a second to 1000 LEDs; running at 31" in caplog.text
    lit, dark = np.frombuffer(device.read_bytes(), np.uint8).reshape(2, -1)
    assert as_an_led_reads(lit, 6.25e6).all()
    assert not as_an_led_reads(dark, 6.25e6).any()


@pytest.mark.parametrize(("lines", "warns"), [("", True), ("core_freq=250", False)])
def test_a_core_clock_that_may_move_is_warned_of_at_the_start(tmp_path, bus, lines, warns):
    board = boards.make_board(tmp_path, "zero 2")
    boards.write(board, "/boot/firmware/config.txt", lines)
    output = make(8)
    output.open()
    output.close()
    assert ("add core_freq=250" in output.warning) == warns
