"""The figures that moving heads draw. Each repeats after a whole number of bars."""

import math
from collections.abc import Callable
from typing import NamedTuple

from beatlight.effects.arranging.auto.parts import Part

Aim = tuple[float, float]  # pan and tilt, from -1 at one limit to 1 at the other


class Figure(NamedTuple):
    """A closed path for a beam."""

    aim: Callable[[float], Aim]  # at an angle that goes once round in each repeat
    swings: tuple[int, int] = (1, 1)  # to and fro in a repeat, of pan and of tilt


# Each is at the end of a sweep as its first bar begins, so it turns round on a downbeat.
CIRCLE = Figure(lambda angle: (math.cos(angle), math.sin(angle)))
EIGHT = Figure(lambda angle: (math.cos(angle), math.sin(2 * angle)), (1, 2))
ARCH = Figure(lambda angle: (math.cos(angle), -math.cos(2 * angle)), (1, 2))
DIAGONAL = Figure(lambda angle: (math.cos(angle), math.cos(angle)))
FIGURES = (CIRCLE, ARCH, EIGHT, DIAGONAL)


class Manner(NamedTuple):
    """How the heads move in one part of a song."""

    slowness: int  # a repeat takes this many times as long as in a chorus
    width: float  # of a chorus's


MANNERS: dict[Part, Manner] = {
    "break": Manner(4, 0.35),
    "verse": Manner(2, 0.6),
    "chorus": Manner(1, 1.0),
}
