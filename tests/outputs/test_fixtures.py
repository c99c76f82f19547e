import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from beatlight.config import dump_config, parse_config
from beatlight.errors import UsageError
from beatlight.outputs.dmx.fixtures import Fixture, Patch
from beatlight.outputs.dmx.universes import Universes

RIG = """\
strip: {leds: 2}
outputs:
  - type: %s
    fixtures:
      - {address: 1, channels: [255, Red, GREEN, blue, 000]}
      - %s
"""


@pytest.mark.parametrize("pixel", [(200, 120, 30), (170, 90, 0, 30)])
@pytest.mark.parametrize(
    ("channels", "levels"),
    [
        ((255, "blue", "green", "red", 7), [255, 30, 120, 200, 7]),
        (("red", "green", "blue", "white"), [170, 90, 0, 30]),
        (("white",), [200]),
        ((40,), [40]),
    ],
)
def test_each_kind_of_lamp_shows_the_same_colour_on_either_kind_of_strip(pixel, channels, levels):
    patch = Patch([Fixture(address=3, channels=channels)])
    assert list(patch.levels(np.array([pixel], np.uint8))) == [0, 0, *levels]


def test_full_colour_with_dithered_white_does_not_wrap_round_to_dark():
    pixels = np.array([(250, 0, 0, 6)], np.uint8)
    assert list(Patch([Fixture(address=1)]).levels(pixels)) == [255, 6, 6]


@given(st.integers(1, 510), st.integers(1, 400), st.sampled_from([3, 4]))
def test_from_any_start_channel_every_led_is_sent_whole(start_channel, leds, channels):
    pixels = np.random.default_rng(leds).integers(1, 256, (leds, channels), np.uint8)
    first, *others = Universes((), start_channel).levels(pixels)
    assert b"".join([first, *others]) == bytes(start_channel - 1) + pixels.tobytes()
    assert all(len(each) % channels == 0 for each in [first[start_channel - 1 :], *others])
    assert all(512 - channels < len(each) <= 512 for each in [first, *others][:-1])


@pytest.mark.parametrize("kind", ["artnet", "sacn", "enttec"])
@pytest.mark.parametrize(
    ("fixture", "said"),
    [
        ("{address: 5}", r"6: .*fixtures\[1\].address: channel 5 belongs to the fixture at 1 to 5"),
        ("{address: 511}", "6: .* would end at 513, and DMX ends at 512; use 510 or less"),
        ("{address: 513}", "6: .* from 1 to 512"),
        ("{address: 0}", "6: .* from 1 to 512"),
        ("{address: 9, channels: [dimmer]}", "6: .*green.* a whole number from 0 to 255"),
        ("{address: 9, channels: [256]}", "6: .* from 0 to 255"),
        ("{address: 9, channels: []}", "6: .*has 0 entries"),
        ("{channels: [red]}", "6: .*needs address"),
        ("{address: 9}\n      - {address: 12}", "3: .*need 3 LEDs, and strip.leds is 2"),
        ("{address: 9}\n    start_channel: 4", "7: .*is for a strip"),
        ("{address: 9}\n    leds: 1", "7: .*leave it out"),
    ],
)
def test_a_bad_rig_is_refused_by_line(kind, fixture, said):
    with pytest.raises(UsageError, match=said):
        parse_config(RIG % (kind, fixture))


def test_a_rig_that_ends_on_the_last_channel_is_read_and_written_back():
    config = parse_config(RIG % ("artnet", "{address: 510}"))
    assert config.outputs[0].fixtures[0].channels == (255, "red", "green", "blue", 0)
    assert parse_config(dump_config(config)) == config
