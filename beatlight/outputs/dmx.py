"""What sACN and Art-Net share: a strip cut into DMX universes."""

from collections.abc import Iterator

from beatlight.strip import Pixels
from beatlight.strip.settings import MOST_LEDS

UNIVERSE_BYTES = 512
MOST_UNIVERSES = -(-MOST_LEDS // (UNIVERSE_BYTES // 4))


def universes(pixels: Pixels, first: int) -> Iterator[tuple[int, bytes]]:
    """Each universe's number and data. No LED is split: 170 RGB or 128 RGBW fit in one."""
    data, channels = pixels.tobytes(), pixels.shape[1]
    size = UNIVERSE_BYTES // channels * channels
    for universe, offset in enumerate(range(0, len(data), size), first):
        yield universe, data[offset : offset + size]
