"""Finds a lamp's address by asking whether it lights up when many addresses are tried at once."""

from collections.abc import Callable, Sequence

import numpy as np

from beatlight.outputs.dmx.fixtures import UNIVERSE_CHANNELS
from beatlight.outputs.dmx.profiles.lamp import Lamp
from beatlight.outputs.dmx.profiles.personality import Personality
from beatlight.tracking import BeatState


def trial_levels(
    personality: Personality, colour: Sequence[int], addresses: Sequence[int]
) -> bytes:
    """Returns a universe in which a lamp at any of these addresses shows the colour.

    Pan and tilt are 0, as they are between trials, so that a head has no reason to swing.
    """
    pixels = np.tile(np.array(colour, np.uint8), (len(personality.cells), 1))
    levels = bytearray(Lamp(personality).levels(pixels, BeatState(), 0))
    for axis in filter(None, (personality.pan, personality.tilt)):
        for fader in axis.faders:
            levels[fader.offset] = 0
    universe = bytearray(UNIVERSE_CHANNELS)
    for address in addresses:
        universe[address - 1 : address - 1 + len(levels)] = levels
    return bytes(universe)


def find_address(channels: int, lights_up: Callable[[Sequence[int]], bool]) -> int | None:
    """Returns the address of a lamp with this many channels, or None if it never answered.

    Addresses a lamp's length apart can be tried together, and the set that lights it is halved.
    """
    for first in range(1, channels + 1):
        addresses = range(first, UNIVERSE_CHANNELS + 2 - channels, channels)
        if not (addresses and lights_up(addresses)):
            continue
        is_seen = True
        while len(addresses) > 1:
            middle = len(addresses) // 2
            is_seen = lights_up(addresses[:middle])
            addresses = addresses[:middle] if is_seen else addresses[middle:]
        if is_seen or lights_up(addresses):
            return addresses[0]
    return None
