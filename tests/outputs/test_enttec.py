import sys

import pytest

from beatlight.config import parse_config
from beatlight.errors import UsageError
from tests.support import wait_for
from tests.support.stage import performing
from tests.support.wires import SerialReceiver

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")


def universes(data):
    """The levels of each whole message, checked as the box's manual lays it out."""
    found = []
    while len(data) > 4 and len(data) > 4 + (length := data[2] + 256 * data[3]):
        assert (data[0], data[1], data[4], data[4 + length]) == (0x7E, 6, 0, 0xE7)
        assert 25 <= length <= 513
        found.append(list(data[5 : 4 + length]))
        data = data[5 + length :]
    return found


def test_fixtures_are_lit_unplugged_lit_again_and_left_dark(tmp_path):
    box = SerialReceiver(tmp_path / "ttyUSB0")
    fixtures = [{"address": 2, "channels": [255, "red", "green", "blue"]}]
    output = {"type": "enttec", "device": str(box.path), "fixtures": fixtures}
    with performing(output, [(10, 13, 0x7E)]) as show:  # a terminal would garble line ends
        assert show.rates == {40}
        for _ in range(2):
            box.unplug()
            wait_for(lambda: "plug it in" in str(show.failing()))
            box.plug_in()
            assert wait_for(lambda: universes(box.data))[0] == [0, 255, 10, 13, 0x7E] + [0] * 19
    wait_for(lambda: universes(box.data)[-1] == [0, 255] + [0] * 22)
    box.unplug()


def test_a_strip_fills_the_universe_from_its_start_channel(tmp_path):
    pixels = [(led, 17, 19) for led in range(170)]
    with (
        SerialReceiver(tmp_path / "ttyUSB0") as box,
        performing({"type": "enttec", "device": str(box.path), "start_channel": 3}, pixels),
    ):
        levels = wait_for(lambda: universes(box.data))[0]
    assert levels == [0, 0, *(level for pixel in pixels for level in pixel)]


def test_a_strip_too_long_for_one_universe_is_refused():
    with pytest.raises(UsageError, match=r"2: outputs\[0\]: has room for 169 LEDs"):
        parse_config("strip: {leds: 170}\noutputs: [{type: enttec, start_channel: 4}]")
