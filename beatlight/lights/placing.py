"""Works out where a light's LEDs are in the room, in metres, with x to the right and y up."""

import math
from collections.abc import Sequence
from typing import Annotated, NamedTuple

import numpy as np
from msgspec import Meta
from numpy.typing import NDArray

from beatlight.lights.segments import Run
from beatlight.lights.shapes import Points, Shape, pitch, shape_of

FURTHEST_M = 1000
# A light that is placed by its middle is taken to have the usual distance between its LEDs.
STRIP_PITCH_M, MATRIX_PITCH_M = 1 / 60, 0.01
# A light whose middle is within this share of the room's width from the room's middle takes no
# side.
MIDDLE_SHARE = 0.05
# Lights are taken to hang in one line if they leave it by less than this share of its length.
THINNEST_ROOM = 0.04

Point = Annotated[
    tuple[Annotated[float, Meta(ge=-FURTHEST_M, le=FURTHEST_M)], ...],
    Meta(min_length=2, max_length=2),
]


class Place(NamedTuple):
    """A strip's two ends, or two opposite corners of another shape. A middle alone is both."""

    first: tuple[float, ...]
    last: tuple[float, ...]

    def around(self, run: Run) -> "Place":
        """Returns the ends or corners of a segment here. A middle alone gets the usual size."""
        if self.first != self.last:
            return self
        points = run.points()
        if points is None:
            size = np.array([run.leds * STRIP_PITCH_M * (run.leds > 1), 0])
        elif run.segment.ring:
            size = np.full(2, run.leds * STRIP_PITCH_M / math.pi)
        else:
            size = _size_in_leds(points[~np.isnan(points[:, 0])]) * MATRIX_PITCH_M
        first, last = (np.array(self.first) + size / 2 * [[-1], [1]]).tolist()
        return Place(tuple(first), tuple(last))

    def positions(self, run: Run) -> Points:
        """Returns where each LED of a segment is. One that a map leaves out is at NaN."""
        first, last = np.array(self.around(run), float)
        points = run.points()
        if points is None:
            shares = (np.arange(run.leds) + 0.5) / run.leds
            return np.asarray(
                first + (last - first) * shares[:: -1 if run.segment.reverse else 1, None]
            )
        used = points[~np.isnan(points[:, 0])]
        across, down = (((points - used.min(axis=0)) / pitch(used) + 0.5) / _size_in_leds(used)).T
        left, bottom = np.minimum(first, last)
        width, height = abs(last - first)
        return np.column_stack([left + width * across, bottom + height * (1 - down)])


def _size_in_leds(points: Points) -> NDArray[np.float64]:
    return np.asarray(np.ptp(points, axis=0) / pitch(points) + 1)


def shared_shape(lights: Sequence[Points]) -> tuple[Shape, list[NDArray[np.intp]]]:
    """Returns one shape for the LEDs of all these lights, and which of its LEDs each light has."""
    points = np.concatenate(lights) * (1, -1)  # a shape's points have y downwards
    sizes = np.ptp(points, axis=0)
    points[:, sizes < THINNEST_ROOM * sizes.max()] = 0  # a finger drags no two strips quite level
    shape, picks = shape_of(points)
    own_picks = np.split(picks, np.cumsum([len(light) for light in lights])[:-1])
    wings = np.zeros(shape.leds, np.float32)
    for own in own_picks:
        offset = shape.widths[own].mean() - 0.5
        wings[own] = np.sign(offset) * (abs(offset) > MIDDLE_SHARE)
    if wings.min() < 0 < wings.max():
        shape.wings = wings
    return shape, own_picks
