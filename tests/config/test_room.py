"""How the settings become lights."""

import pytest

from beatlight.config import dump_config, parse_config
from beatlight.config.room import clocks_and_screens, lights_of
from beatlight.errors import UsageError

ROOM = """
strip: {brightness: 0.8, gamma: 2.0, leds: 30}
lights:
  - {type: wled, name: shelf, host: 192.0.2.7, from: [0, 2], to: [3, 2]}
  - {type: ddp, name: sign, host: 192.0.2.8, width: 16, height: 16, effect: plasma}
  - {type: spi, name: bar, leds: 144, brightness: 0.5, gamma: 2.4, max_current_ma: 3000}
"""


def test_a_light_has_its_own_keys_and_takes_the_rest_from_the_strip():
    shelf, sign, bar = (light.chain for light in lights_of(parse_config(ROOM)))
    assert (shelf.strip.leds, shelf.strip.gamma, shelf.place) == (30, 2, ((0, 2), (3, 2)))
    assert (sign.strip.leds, sign.segments[0].effect.name, sign.place) == (256, "plasma", None)
    assert (bar.strip.brightness, bar.strip.gamma, bar.strip.max_current_ma) == (0.4, 2.4, 3000)


def test_lights_start_no_terminal_and_survive_printing():
    config = parse_config(ROOM)
    assert clocks_and_screens(config) == ()
    assert parse_config(dump_config(config)) == config


def test_lights_with_no_name_get_different_ones():
    names = [light.name for light in lights_of(parse_config("lights: [spi, spi, ddp]"))]
    assert names == ["spi", "spi (2)", "ddp to 127.0.0.1:4048"]


@pytest.mark.parametrize(
    ("light", "words"),
    [
        ("{type: ddp, name: SHELF}", r"line 7: lights\[3\].name: another light has it"),
        ("{type: ddp, from: [0, 0]}", "needs both from and to"),
        ("{type: ddp, at: [0, 0], to: [1, 1]}", "does not go with from and to"),
        ("{type: ddp, at: [0, 0, 0]}", "has 3 entries; use 2"),
        ("{type: ddp, at: [0, .nan]}", "not allowed"),
        ("{type: ddp, start: 5}", "a light has its own LEDs"),
        ("{type: ddp, width: 4, height: 4, leds: 20}", "its shape has 16 LEDs"),
        ("{type: ddp, leds: 3000}", "draw 3000 mA when dark"),
        ("{type: ddp, latency_ms: 501}", "not allowed"),
        ("{type: ddp, effect: wav}", "did you mean"),
        ("link", "not allowed"),
    ],
)
def test_a_light_that_cannot_work_is_named_with_its_line(light, words):
    with pytest.raises(UsageError, match=words):
        parse_config(f"{ROOM}  - {light}")
