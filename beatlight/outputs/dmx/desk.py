"""Works out whole universes from the frames of all the lights in them, as a lighting desk does."""

from collections.abc import Iterable
from typing import Self

import numpy as np

from beatlight.outputs.base import Frame, Share
from beatlight.outputs.dmx.settings import DmxSettings
from beatlight.outputs.dmx.universes import Universes
from beatlight.tracking import BeatState

# A change of any other key leaves a light's wheels and motors where they are.
PATCH_KEYS = ("start_channel", "fixtures", "personality", "pan", "tilt", "degrees_per_s")


class _Patched:
    """One light on the desk."""

    def __init__(self, settings: DmxSettings) -> None:
        self._settings = settings
        self._universes = Universes(settings.fixtures, settings.start_channel)
        self._lamp = settings.lamp()

    def fits(self, settings: DmxSettings) -> bool:
        """Tells whether the light with these settings is still wired as this one is."""
        own = self._settings
        return all(getattr(settings, key) == getattr(own, key) for key in PATCH_KEYS)

    def levels(self, settings: DmxSettings, share: Share, time_s: float) -> Iterable[bytes]:
        """Returns the light's levels in each of its universes, from channel 1."""
        self._settings = settings  # `fits` is quickest with the very same values
        if not self._lamp:
            return self._universes.levels(share.pixels)
        state = share.state if settings.enabled else BeatState()  # which brings a head to rest
        levels = self._lamp.levels(share.pixels, state, time_s, settings.is_mirrored)
        return [bytes(settings.address - 1) + levels]


class Desk:
    """Merges the lights of one output into universes. It must be given frames in order."""

    def __init__(self, lamp_channels: int) -> None:
        """Pads a universe that has a lamp to `lamp_channels`, as some nodes want all 512."""
        self.frames = 0  # so far, which the network protocols number their packets by
        self._lamp_channels = lamp_channels
        self._patched: dict[object, _Patched] = {}
        # A universe never shrinks, or a light that has been taken out would stay lit.
        self._lengths: dict[int, int] = {}

    def levels(self, frame: Frame, own: DmxSettings) -> list[tuple[int, bytes]]:
        """Returns each universe's number and levels. `own` are the settings of the output.

        A universe that its last light has left is dark once more, and then free for another output.
        """
        self.frames += 1
        universes: dict[int, bytes] = {}
        earlier, self._patched = self._patched, {}
        for share in frame.shares or [Share(own, frame.pixels, frame.state)]:
            settings = share.settings
            assert isinstance(settings, DmxSettings)
            address = (settings.fixtures[0] if settings.fixtures else settings).address
            key = settings.first_universe, address, settings.start_channel
            patched = earlier.get(key)
            if patched is None or not patched.fits(settings):
                patched = _Patched(settings)
            self._patched[key] = patched
            least = self._lamp_channels if settings.is_lamp else 0
            every = patched.levels(settings, share, frame.due)
            for number, levels in enumerate(every, settings.first_universe):
                universes[number] = _highest(universes.get(number, b""), levels)
                self._lengths[number] = max(self._lengths.get(number, 0), len(levels), least)
        lengths, self._lengths = self._lengths, {n: self._lengths[n] for n in universes}
        return [(n, universes.get(n, b"").ljust(lengths[n], b"\0")) for n in sorted(lengths)]


class WithDesk:
    """The part of a DMX output that passes its desk on when it is opened with other settings.

    The other lights' heads and wheels then carry on, and channels that were lit are darkened.
    """

    _desk: Desk

    def take_over(self, earlier: Self) -> None:
        self._desk = earlier._desk


def _highest(some: bytes, others: bytes) -> bytes:
    """Merges two lights. Each has 0 on the channels that are not its own."""
    if not some:
        return others
    length = max(len(some), len(others))
    both = (np.frombuffer(each.ljust(length, b"\0"), np.uint8) for each in (some, others))
    return bytes(np.maximum(*both).tobytes())
