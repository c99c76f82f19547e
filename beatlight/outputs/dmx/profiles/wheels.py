"""Colour wheels: which slots they have, and when they turn."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from beatlight.effects.arranging.auto.operator import bar_of_phrase
from beatlight.outputs.dmx.profiles import wording
from beatlight.outputs.dmx.profiles.qxf import Capability, Channel, Colour
from beatlight.tracking import BeatState

# For a slot that a profile gives only a name.
NAMED_COLOURS: dict[str, Colour] = {
    "open": (255, 255, 255),
    "white": (255, 255, 255),
    "red": (255, 0, 0),
    "orange": (255, 128, 0),
    "amber": (255, 176, 0),
    "yellow": (255, 255, 0),
    "green": (0, 255, 0),
    "cyan": (0, 255, 255),
    "light blue": (128, 192, 255),
    "blue": (0, 0, 255),
    "purple": (160, 0, 255),
    "magenta": (255, 0, 255),
    "pink": (255, 128, 192),
}
SCREEN_GAMMA = 2.2
# A wheel is a motor, and shows every colour that it passes.
SHORTEST_STAY_S = 2.5
# The colours of about this much of the show choose the next slot.
MEMORY_S = 4.0


class Slot(NamedTuple):
    """One colour of a wheel, and the level that chooses it."""

    level: int
    colour: Colour  # as a screen shows it


class Wheel(NamedTuple):
    """A colour wheel, or a channel of ready-mixed colours."""

    offset: int
    slots: tuple[Slot, ...]


def _colour(capability: Capability) -> Colour | None:
    """Returns the steady colour that a range gives, if it gives one."""
    if not wording.is_safe(capability) or wording.is_dark(capability):
        return None
    colour = capability.colour or NAMED_COLOURS.get(capability.text.lower())
    return colour if colour and any(colour) else None


def wheel_of(channel: Channel, offset: int) -> Wheel | None:
    """Returns the channel as a wheel, if it has a choice of steady colours."""
    levels: dict[Colour, int] = {}
    for capability in channel.capabilities:
        if colour := _colour(capability):
            levels.setdefault(colour, capability.middle)
    slots = tuple(Slot(level, colour) for colour, level in levels.items())
    return Wheel(offset, slots) if len(slots) > 1 else None


class Turner:
    """Turns one wheel as a phrase begins, to the slot that has been nearest to the most light.

    Without a beat there are no phrases, and it takes the slot nearest to the present colour.
    """

    def __init__(self, wheel: Wheel) -> None:
        self._wheel = wheel
        colours = np.array([slot.colour for slot in wheel.slots], float)
        self._colours = colours / colours.max(axis=1, keepdims=True)
        self._votes = np.zeros(len(wheel.slots))
        self._index = 0
        self._is_opening = False  # the music is on the first beat of a phrase
        self._turned_s = self._voted_s = -math.inf

    @property
    def level(self) -> int:
        """The level for the wheel's channel."""
        return self._wheel.slots[self._index].level

    @property
    def light(self) -> NDArray[np.float64]:
        """The red, green and blue that the slot lets through, from 0 to 1."""
        return np.asarray(self._colours[self._index] ** SCREEN_GAMMA)

    def follow(self, light: NDArray[np.float64], state: BeatState, time_s: float) -> None:
        """Counts the colour that the lamp should give, and turns the wheel if that is due."""
        peak = light.max()
        self._votes *= math.exp((self._voted_s - time_s) / MEMORY_S) * state.locked
        self._voted_s = time_s
        if peak:
            wanted = (light / peak) ** (1 / SCREEN_GAMMA)
            self._votes[np.square(self._colours - wanted).sum(axis=1).argmin()] += peak
        is_unset = self._turned_s == -math.inf
        may_turn = self._begins_phrase(state) or not state.locked or is_unset
        if may_turn and self._votes.any() and time_s - self._turned_s >= SHORTEST_STAY_S:
            best = int(self._votes.argmax())
            if best != self._index or is_unset:
                self._index, self._turned_s = best, time_s

    def _begins_phrase(self, state: BeatState) -> bool:
        """Tells whether this is the first frame of a phrase.

        A drop begins a phrase too, though it is heard only a moment into its beat.
        """
        was_opening = self._is_opening
        self._is_opening = state.locked and bar_of_phrase(state) == 0 and state.position == 1
        return self._is_opening and not was_opening
