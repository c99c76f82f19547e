"""The patterns that `beatlight test-strip` shows, each with what it should look like."""

from collections.abc import Iterator, Sequence
from itertools import permutations
from typing import Any, NamedTuple

from beatlight.lights import Pixels, StripSettings, dark_pixels, power
from beatlight.outputs.base import Output

COLOURS = {"R": "red", "G": "green", "B": "blue", "W": "white"}
# Bright enough to name a colour, even if the show is set to be dimmer.
LEVEL = 64


class Pattern(NamedTuple):
    expected: str
    pixels: Pixels


def patterns(strip: StripSettings, outputs: Sequence[Output[Any]]) -> Iterator[Pattern]:
    """In the order of the wire: neither `reverse` nor any layout applies."""

    def pattern(expected: str, leds: slice | list[int], channels: slice | int) -> Pattern:
        pixels = dark_pixels(strip)
        pixels[leds, channels] = LEVEL
        if strip.max_current_ma != "off":
            pixels = power.limited(pixels, strip.max_current_ma)
        return Pattern(expected, pixels)

    for channel, colour in enumerate(list(COLOURS.values())[: strip.channels]):
        yield pattern(f"every LED {colour}", slice(None), channel)
    firsts = [output.settings.start for output in outputs]
    lasts = [output.settings.start + output.leds - 1 for output in outputs]
    each = " of each strip" * (len(outputs) > 1)
    yield pattern(f"only the first LED{each}, where the data wire comes in", firsts, slice(3))
    yield pattern(f"only the last LED{each}, at the far end", lasts, slice(3))


def order_mends(order: str) -> Iterator[tuple[str, str]]:
    """Each way in which red, green and blue can come out wrong, and the order that mends it."""
    for seen in list(permutations("RGB"))[1:]:
        true_order = order.translate(str.maketrans("RGB", "".join(seen)))
        yield ", ".join(COLOURS[letter] for letter in seen), true_order
