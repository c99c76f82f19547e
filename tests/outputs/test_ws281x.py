"""The library's own Python runs; its calls into hardware are faked, and strictly."""

import atexit
import sys

import numpy as np
import pytest

from beatlight.config import parse_config
from beatlight.errors import BeatlightError, UsageError
from beatlight.lights import StripSettings
from beatlight.outputs.base import Frame
from beatlight.outputs.wired.ws281x import Ws281x, Ws281xSettings
from beatlight.tracking import BeatState
from tests.support import boards, unavailable
from tests.support.program import beatlight


@pytest.fixture
def library():
    try:
        import rpi_ws281x
    except ImportError:
        unavailable("rpi_ws281x is not installed")
    return rpi_ws281x


class Hardware:
    """Fails where the C library would crash, or do the wrong thing without a word."""

    def __init__(self, ws):
        self.ws, self.wire, self.begun, self.error = ws, [], False, 0
        self._check_types = ws.ws2811_led_set

    def ws2811_init(self, strip):
        channels = [self.ws.ws2811_channel_get(strip, number) for number in (0, 1)]
        (number,) = [
            n for n, each in enumerate(channels) if self.ws.ws2811_channel_t_count_get(each)
        ]
        self.channel = channels[number]
        assert (
            self.ws.ws2811_channel_t_gpionum_get(self.channel)
            in [(10, 12, 18, 21), (13, 19)][number]
        )
        assert self.ws.ws2811_t_dmanum_get(strip) != 5
        self.colours = [0] * self.ws.ws2811_channel_t_count_get(self.channel)
        self.begun = not self.error
        return self.error

    def ws2811_led_set(self, channel, index, colour):
        assert self.begun
        assert 0 <= index < len(self.colours)
        self._check_types(channel, len(self.colours) + index, colour)  # past the end: not stored
        self.colours[index] = colour

    def ws2811_render(self, _strip):
        assert self.begun
        shifts = self.ws.ws2811_channel_t_strip_type_get(self.channel).to_bytes(4)
        shifts = [*shifts[1:], shifts[0]] if shifts[0] else shifts[1:]
        self.wire.append([[colour >> shift & 255 for shift in shifts] for colour in self.colours])
        return 0

    def ws2811_fini(self, _strip):
        assert self.begun
        self.begun = False


@pytest.fixture
def hardware(library, monkeypatch, tmp_path):
    monkeypatch.setattr("beatlight.board.ROOT", tmp_path)
    boards.make_board(tmp_path, "4")
    hardware, exit_handlers = Hardware(library.ws), []
    for name in "ws2811_init", "ws2811_led_set", "ws2811_render", "ws2811_fini":
        monkeypatch.setattr(library.ws, name, getattr(hardware, name))
    monkeypatch.setattr(atexit, "register", exit_handlers.append)
    monkeypatch.setattr(atexit, "unregister", exit_handlers.remove)
    yield hardware
    assert (exit_handlers, hardware.begun) == ([], False)


@pytest.mark.parametrize(
    ("pin", "order", "wire"),
    [
        (18, "GRB", [128, 255, 1]),
        (13, "RGB", [255, 128, 1]),
        (19, "BRG", [1, 255, 128]),
        (21, "GBR", [128, 1, 255]),
        (12, "GRBW", [128, 255, 1, 200]),
        (10, "BGRW", [1, 128, 255, 200]),
    ],
)
def test_colours_reach_the_wire_in_the_strips_order(hardware, pin, order, wire):
    output = Ws281x(Ws281xSettings(pin=pin), StripSettings(leds=2, order=order))
    output.open()
    pixels = np.array([[0, 0, 0, 0], [255, 128, 1, 200]], np.uint8)[:, : len(order)]
    output.send(Frame(pixels, BeatState(), 0))
    output.close()
    output.close()
    assert hardware.wire == [[[0] * len(order), wire]]


@pytest.mark.parametrize(("code", "mend"), [(-5, "as root"), (-3, "type: spi"), (-13, "doctor")])
def test_a_failed_start_gets_its_mend_and_is_not_cleaned_up(hardware, code, mend):
    hardware.error = code
    output = Ws281x(Ws281xSettings(), StripSettings())
    with pytest.raises(BeatlightError, match=mend):
        output.open()
    output.close()


def test_the_real_library_fails_off_a_pi_in_one_line_without_a_crash(library, tmp_path):
    if boards.Board().chip:
        pytest.skip("this is a Pi")
    (tmp_path / "config.yaml").write_text("outputs: [ws281x]")
    result = beatlight("run", "--input", "demo", "--config", tmp_path / "config.yaml")
    assert (result.returncode, result.stdout, result.stderr.count("\n")) == (1, "", 1)
    assert "Hardware revision is not supported" in result.stderr


def test_a_pi_5_a_small_buffer_and_a_missing_library_are_refused(monkeypatch, tmp_path):
    monkeypatch.setattr("beatlight.board.ROOT", tmp_path)
    monkeypatch.setitem(sys.modules, "rpi_ws281x", None)
    with pytest.raises(BeatlightError, match=r"pip install"):
        Ws281x(Ws281xSettings(pin=10), StripSettings(leds=339)).open()
    with pytest.raises(UsageError, match="bufsiz=32768"):
        Ws281x(Ws281xSettings(pin=10), StripSettings(leds=340)).open()
    boards.make_board(tmp_path, "5")
    with pytest.raises(UsageError, match=r"Pi 5; .* `type: spi`"):
        Ws281x(Ws281xSettings(), StripSettings()).open()


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("dma: 5", "dma: channel 5 corrupts the SD card; use 10"),
        ("pin: 13, channel: 0", "GPIO 13 is on channel 1; use 1"),
        ("pin: 18, channel: 1", "GPIO 18 is on channel 0; use 0"),
        ("pin: 17", "18"),
    ],
)
def test_harmful_settings_are_refused(keys, message):
    with pytest.raises(UsageError, match=message):
        parse_config(f"outputs: [{{type: ws281x, {keys}}}]")


def test_spi_through_the_library_is_slower_than_pwm():
    pwm, spi = (Ws281x(Ws281xSettings(pin=pin), StripSettings(leds=300)) for pin in (18, 10))
    assert (int(pwm.max_fps), round(spi.max_fps)) == (82, 47)
