"""The messages of the LIFX LAN protocol, for bulbs, strips and matrices. Pure."""

import colorsys
import struct
from collections.abc import Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

HEADER = struct.Struct("<HHI6s8xBB8xH2x")  # size, protocol, source, serial, flags, count, type
TO_ONE, TO_ALL = 0x1400, 0x3400
SOURCE = 0x62656174  # any number but 0 has the replies sent to the asker alone
WANTS_ACK = 2
COLOUR = struct.Struct("<4H")  # hue, saturation, brightness and kelvin
NEUTRAL_K = 6500
ZONES_A_MESSAGE, PIXELS_A_MESSAGE = 82, 64
CHAIN = struct.Struct("<x880sB")
TILE = struct.Struct("<3h2x2f2B37x")  # gravity along x, y and z; its middle; its width and height


class Kind(IntEnum):
    """The number that says what a message is."""

    GET_SERVICE = 2
    ACK = 45
    GET_LIGHT = 101
    SET_COLOUR = 102
    LIGHT = 107
    SET_POWER = 117
    UNHANDLED = 223
    SET_ZONES = 510
    GET_ZONES = 511
    ZONES = 512
    GET_CHAIN = 701
    CHAIN = 702
    GET_PIXELS = 707
    PIXELS = 711
    SET_PIXELS = 715
    COPY_PIXELS = 716


class Message(NamedTuple):
    """A message without its header."""

    kind: Kind
    payload: bytes = b""

    def packet(self, serial: bytes = b"", flags: int = 0) -> bytes:
        """Returns it with its header. With no serial number, any device obeys it."""
        size, protocol = HEADER.size + len(self.payload), TO_ONE if serial else TO_ALL
        return HEADER.pack(size, protocol, SOURCE, serial, flags, 0, self.kind) + self.payload


class Tile(NamedTuple):
    """One matrix of a chain."""

    width: int
    height: int
    points: NDArray[np.float64]  # where each pixel hangs, with y upwards

    @property
    def bands(self) -> range:
        """The first row of each band of rows that fits one message."""
        return range(0, self.height, PIXELS_A_MESSAGE // self.width)


def tiles_of(chain: bytes) -> list[Tile]:
    """Reads the reply to `GET_CHAIN`. Each tile senses which way up it hangs."""
    listed, count = CHAIN.unpack_from(chain)
    tiles = []
    for x, y, z, middle_x, middle_y, width, height in list(TILE.iter_unpack(listed))[:count]:
        if not (0 < width <= PIXELS_A_MESSAGE and height):
            return []
        rows, columns = np.divmod(np.arange(width * height), width)
        spots = (columns - (width - 1) / 2) - 1j * (rows - (height - 1) / 2)
        if abs(x) > max(abs(y), abs(z)):
            spots *= -1j if x > 0 else 1j
        elif y > abs(z):
            spots *= -1
        spots += complex(middle_x * width, middle_y * height)
        tiles.append(Tile(width, height, np.column_stack([spots.real, spots.imag])))
    return tiles


def packed(colours: NDArray[np.float64]) -> bytes:
    """Turns rows of red, green and blue, from 0 to 1, into the colours that messages carry."""
    shades = (colorsys.rgb_to_hsv(*colour) for colour in colours.tolist())
    return b"".join(COLOUR.pack(*(round(0xFFFF * it) for it in hsv), NEUTRAL_K) for hsv in shades)


def set_power(is_on: bool) -> Message:
    """Returns the message that switches a lamp on or off at once."""
    return Message(Kind.SET_POWER, struct.pack("<HI", 0xFFFF * is_on, 0))


def set_colour(colour: bytes, fade_ms: int) -> Iterator[Message]:
    """Yields the one message that gives a whole lamp a colour."""
    yield Message(Kind.SET_COLOUR, struct.pack("<x8sI", colour, fade_ms))


def set_zones(colours: bytes, fade_ms: int) -> Iterator[Message]:
    """Yields the messages that colour a strip's zones. They all show with the last."""
    zones = len(colours) // COLOUR.size
    for first in range(0, zones, ZONES_A_MESSAGE):
        count, part = min(zones - first, ZONES_A_MESSAGE), colours[first * COLOUR.size :]
        payload = struct.pack("<IBHB656s", fade_ms, first + count == zones, first, count, part)
        yield Message(Kind.SET_ZONES, payload)


def set_tiles(
    tiles: Sequence[Tile], colours: bytes, fade_ms: int, copies: int = 1
) -> Iterator[Message]:
    """Yields the messages that colour a chain of tiles.

    Each tile's colours also go to the tiles after it, up to `copies` in all. A tile that takes
    several messages is drawn out of sight, and then shown at once.
    """
    for number, tile in enumerate(tiles):
        is_hidden = len(tile.bands) > 1
        for row in tile.bands:
            where = number, copies, is_hidden, 0, row, tile.width
            part = colours[row * tile.width * COLOUR.size :]
            fade = 0 if is_hidden else fade_ms
            yield Message(Kind.SET_PIXELS, struct.pack("<6BI512s", *where, fade, part))
        if is_hidden:
            whole = number, copies, 1, 0, 0, 0, 0, 0, tile.width, tile.height
            yield Message(Kind.COPY_PIXELS, struct.pack("<10BIx", *whole, fade_ms))
        colours = colours[len(tile.points) * COLOUR.size :]
