"""DMX fixtures: lamps that each show one LED of the strip, on channels of their own."""

from collections.abc import Sequence
from typing import Annotated, Literal

import numpy as np
from msgspec import Meta

from beatlight.lights import Pixels
from beatlight.lights.colour import with_white
from beatlight.settings import SettingError, Settings

UNIVERSE_CHANNELS = 512
# Where each LED's levels are, in the rows that `Patch` works out.
PLAIN_COLUMNS = {"red": 0, "green": 1, "blue": 2}
WITH_WHITE_COLUMNS = {"red": 3, "green": 4, "blue": 5, "white": 6}
ONLY_WHITE_COLUMNS = {"white": 7}
ROW_COLUMNS = 8

Channel = Literal["red", "green", "blue", "white"] | Annotated[int, Meta(ge=0, le=255)]
Address = Annotated[
    int, Meta(ge=1, le=UNIVERSE_CHANNELS, description="Its first channel, as set on the lamp")
]


def refuse_past_the_end(address: int, count: int) -> None:
    """Raises `SettingError` if this many channels do not fit from this address on."""
    last = address + count - 1
    if last > UNIVERSE_CHANNELS:
        problem = f"its {count} channels would end at {last}, and DMX ends at 512"
        raise SettingError("address", f"{problem}; use {UNIVERSE_CHANNELS + 1 - count} or less")


def as_rgb(pixels: Pixels) -> Pixels:
    """Puts a strip's white back into the colours. Dither may have taken their sum past 255."""
    if pixels.shape[1] == 3:
        return pixels
    return pixels[:, :3] + np.minimum(pixels[:, 3:], 255 - pixels[:, :3])


class Fixture(Settings, frozen=True, kw_only=True):
    """A lamp whose channels are listed in the settings."""

    address: Address
    channels: Annotated[
        tuple[Channel, ...],
        Meta(
            min_length=1,
            max_length=UNIVERSE_CHANNELS,
            description="What each of its channels gets: a colour, or a number that stays",
        ),
    ] = ("red", "green", "blue")

    def __post_init__(self) -> None:
        refuse_past_the_end(self.address, len(self.channels))

    @property
    def last_channel(self) -> int:
        return self.address + len(self.channels) - 1


Fixtures = Annotated[
    tuple[Fixture, ...],
    Meta(max_length=UNIVERSE_CHANNELS, description="Lamps that each show one LED, in order"),
]


def refuse_overlaps(fixtures: Sequence[Fixture]) -> None:
    """Raises `SettingError` if two fixtures have a channel in common."""
    owners: dict[int, Fixture] = {}
    for index, fixture in enumerate(fixtures):
        for channel in range(fixture.address, fixture.last_channel + 1):
            if other := owners.get(channel):
                problem = (
                    f"channel {channel} belongs to the fixture at {other.address} to "
                    f"{other.last_channel} too; give each fixture channels of its own"
                )
                raise SettingError(f"fixtures[{index}].address", problem)
            owners[channel] = fixture


class Patch:
    """Turns LEDs into the levels of all the fixtures' channels."""

    def __init__(self, fixtures: Sequence[Fixture]) -> None:
        self._constants = np.zeros(max(each.last_channel for each in fixtures), np.uint8)
        slots, sources = [], []
        for led, fixture in enumerate(fixtures):
            columns = _columns(fixture)
            for slot, channel in enumerate(fixture.channels, fixture.address - 1):
                if isinstance(channel, int):
                    self._constants[slot] = channel
                else:
                    slots.append(slot)
                    sources.append(led * ROW_COLUMNS + columns[channel])
        self._slots, self._sources = np.array(slots, np.intp), np.array(sources, np.intp)

    def levels(self, pixels: Pixels) -> bytes:
        """Returns the levels from channel 1 to the last that is used."""
        plain = as_rgb(pixels)
        rows = np.hstack([plain, with_white(plain), plain.max(axis=1, keepdims=True)])
        levels = self._constants.copy()
        levels[self._slots] = rows.take(self._sources)
        return levels.tobytes()


def _columns(fixture: Fixture) -> dict[str, int]:
    """Returns the column in which each of the fixture's colours is found.

    A lamp with no colours, such as one on a dimmer, shows the brightest of the three.
    """
    if "white" not in fixture.channels:
        return PLAIN_COLUMNS
    has_colours = any(colour in fixture.channels for colour in PLAIN_COLUMNS)
    return WITH_WHITE_COLUMNS if has_colours else ONLY_WHITE_COLUMNS
