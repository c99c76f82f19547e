"""Lays LEDs out in DMX universes, as a strip or as fixtures."""

from collections.abc import Iterator

from beatlight.lights import Pixels
from beatlight.lights.settings import MOST_LEDS
from beatlight.outputs.dmx.fixtures import UNIVERSE_CHANNELS, Fixtures, Patch

MOST_UNIVERSES = -(-MOST_LEDS // (UNIVERSE_CHANNELS // 4))
# A DMX cable carries a whole universe no more often than this.
CABLE_FPS = 44


def strip_spans(start_channel: int, leds: int, channels: int) -> Iterator[range]:
    """Gives a strip's channels in each universe. No LED is split: 170 RGB or 128 RGBW fit."""
    first = start_channel
    while leds > 0:
        count = min((UNIVERSE_CHANNELS + 1 - first) // channels, leds)
        yield range(first, first + count * channels)
        first, leds = 1, leds - count


class Universes:
    """Turns one light's LEDs into levels."""

    def __init__(self, fixtures: Fixtures, start_channel: int) -> None:
        self._patch = Patch(fixtures) if fixtures else None
        self._start_channel = start_channel

    def levels(self, pixels: Pixels) -> Iterator[bytes]:
        """Yields each universe's levels in turn, from channel 1 to the last that is used."""
        if self._patch:
            yield self._patch.levels(pixels)
            return
        data, offset = pixels.tobytes(), 0
        for span in strip_spans(self._start_channel, *pixels.shape):
            yield bytes(span.start - 1) + data[offset : offset + len(span)]
            offset += len(span)
