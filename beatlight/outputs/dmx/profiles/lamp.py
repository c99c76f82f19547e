"""Turns the show's frames into the levels of one lamp's channels."""

import math

import numpy as np
from numpy.typing import NDArray

from beatlight.lights import Pixels
from beatlight.outputs.colourless import ColourlessGuard
from beatlight.outputs.dmx.fixtures import as_rgb
from beatlight.outputs.dmx.profiles.cells import Cell
from beatlight.outputs.dmx.profiles.faders import Fader
from beatlight.outputs.dmx.profiles.heads import Head, Limits
from beatlight.outputs.dmx.profiles.mixing import filter_levels, led_levels
from beatlight.outputs.dmx.profiles.personality import Axis, Personality
from beatlight.outputs.dmx.profiles.wheels import Turner
from beatlight.tracking import BeatState

# A switch makes a full flash of any change. These are so far apart that the flash guard has
# counted every swing from one to the other.
SWITCH_ON, SWITCH_OFF = 0.13, 0.02

Degrees = tuple[float, ...] | None  # the two limits of an axis


def _limits(axis: Axis | None, degrees: Degrees) -> Limits | None:
    return Limits(min(degrees), max(degrees), axis.degrees) if axis and degrees else None


class Lamp:
    """Plays one lamp, and remembers where its wheels, filters and motors are."""

    def __init__(
        self,
        personality: Personality,
        pan: Degrees = None,
        tilt: Degrees = None,
        degrees_per_s: float = math.inf,
    ) -> None:
        self._personality = personality
        limits = _limits(personality.pan, pan), _limits(personality.tilt, tilt)
        self.head = Head(*limits, degrees_per_s) if any(limits) else None
        self.shown = np.zeros((len(personality.cells), 3))  # what each cell gives, from 0 to 1
        self._levels = bytearray(personality.resting)
        self._turners = [Turner(it.wheel) if it.wheel else None for it in personality.cells]
        self._switched_on: set[int] = set()
        follows_colour = all(cell.follows_colour for cell in personality.cells)
        self._guard = None if follows_colour else ColourlessGuard(len(personality.cells))

    def levels(
        self, pixels: Pixels, state: BeatState, time_s: float, is_mirrored: bool = False
    ) -> bytes:
        """Takes red, green and blue for each cell, and returns the lamp's channels."""
        self.shown = as_rgb(pixels) / 255
        if self.head:
            self.head.follow(state, time_s, is_mirrored)
            self._aim(self.head)
            if not self.head.is_inside:
                self.shown[:] = 0
        if self._guard:
            self.shown = self._guard.limited(self.shown, time_s)
        for cell, turner, light in zip(
            self._personality.cells, self._turners, self.shown, strict=True
        ):
            if turner:
                turner.follow(light, state, time_s)
                light[:] = turner.light * light.max()
            elif not (cell.leds or cell.filters):
                light[:] = light.max()
            self._light(cell, turner, light)
        is_lit = self.shown.any()
        for master in self._personality.masters:
            self._set(master, 1.0 if is_lit else 0.0)
        return bytes(self._levels)

    def dark_levels(self) -> bytes:
        """Returns the lamp's channels with no light, and any head in the middle of its limits."""
        return self.levels(np.zeros(self.shown.shape, np.uint8), BeatState(), 0)

    def _light(self, cell: Cell, turner: Turner | None, light: NDArray[np.float64]) -> None:
        """Sets the channels that give one cell its colour and its brightness."""
        colour = light.tolist()
        if cell.leds:
            levels = led_levels(colour, {tint for tint, _ in cell.leds})
            for tint, fader in cell.leds:
                self._set(fader, levels[tint])
        if cell.filters and any(colour):  # in the dark they stay, to be ready for the next beat
            levels = filter_levels(colour)
            for tint, fader in cell.filters:
                self._set(fader, levels[tint])
        if cell.dimmer:
            self._set(cell.dimmer, max(colour))
        if cell.wheel and turner:
            offset = cell.wheel.offset
            is_also_the_switch = cell.dimmer and cell.dimmer.offset == offset
            if not is_also_the_switch or offset in self._switched_on:
                self._levels[offset] = turner.level

    def _set(self, fader: Fader, share: float) -> None:
        """Sets a fader to a share of its range. A switch is set to on or off."""
        if fader.is_switch:
            if share >= SWITCH_ON:
                self._switched_on.add(fader.offset)
            elif share <= SWITCH_OFF:
                self._switched_on.discard(fader.offset)
            share = float(fader.offset in self._switched_on)
        level = fader.low + share * (fader.high - fader.low) if share else fader.dark
        self._write(fader, round(level * 257) if fader.fine_offset is not None else round(level))

    def _write(self, fader: Fader, steps: int) -> None:
        if fader.fine_offset is None:
            self._levels[fader.offset] = steps
        else:
            self._levels[fader.offset], self._levels[fader.fine_offset] = divmod(steps, 256)

    def _aim(self, head: Head) -> None:
        """Sets the pan and tilt channels of each axis that has limits."""
        axes = self._personality.pan, self._personality.tilt
        for axis, limits, degrees in zip(axes, head.limits, head.degrees, strict=True):
            if axis and limits:
                for fader in axis.faders:
                    self._write(fader, _steps(degrees, limits, fader))


def _steps(degrees: float, limits: Limits, fader: Fader) -> int:
    """Returns the level for an angle.

    Rounding never takes it past a limit, unless no level lies between the two.
    """
    per_degree = (255 if fader.fine_offset is None else 65535) / limits.whole
    least, most = math.ceil(limits.least * per_degree), math.floor(limits.most * per_degree)
    steps = round(degrees * per_degree)
    return min(max(steps, least), most) if least <= most else steps
