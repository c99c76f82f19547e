"""Makes the patterns that `beatlight test-strip` shows."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import permutations
from typing import NamedTuple

from beatlight.config.room import Light
from beatlight.lights import Pixels, dark_pixels

COLOURS = {"R": "red", "G": "green", "B": "blue", "W": "white"}
# Bright enough to name a colour, even if the show is set to be dimmer.
LEVEL = 64


class Pattern(NamedTuple):
    """A test pattern, with words for what the user should see."""

    expected: str
    pixels: Callable[[Light], Pixels]  # for a light's whole chain


def lit(light: Light, leds: slice | list[int], channels: slice) -> Pixels:
    """Returns a light's chain with these of the light's own LEDs lit, in the order of the wire."""
    pixels = dark_pixels(light.chain.strip)
    pixels[light.range][leds, channels] = LEVEL
    return pixels


def patterns(lights: Sequence[Light]) -> Iterator[Pattern]:
    """Yields the patterns in turn. Neither `reverse` nor any layout applies to them."""

    def whole(light: Light, channel: int) -> Pixels:
        pixels = dark_pixels(light.chain.strip)  # all of it, as its lights share one supply
        pixels[:, channel : channel + 1] = LEVEL
        return pixels

    channels = max(light.chain.strip.channels for light in lights)
    for channel, colour in enumerate(list(COLOURS.values())[:channels]):
        yield Pattern(f"every LED {colour}", partial(whole, channel=channel))
    each = " of each strip" * (len(lights) > 1)
    first, last = (partial(lit, leds=[led], channels=slice(3)) for led in (0, -1))
    yield Pattern(f"only the first LED{each}, where the data wire comes in", first)
    yield Pattern(f"only the last LED{each}, at the far end", last)


def order_corrections(order: str) -> Iterator[tuple[str, str]]:
    """Yields each wrong way in which red, green and blue can be seen, and the order to set."""
    for seen in list(permutations("RGB"))[1:]:
        true_order = order.translate(str.maketrans("RGB", "".join(seen)))
        yield ", ".join(COLOURS[letter] for letter in seen), true_order
