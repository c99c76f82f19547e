"""Describes where a segment's LEDs are, in the coordinates that effects draw in."""

import math

import numpy as np
from numpy.typing import NDArray

Coordinates = NDArray[np.float32]  # one number an LED
Points = NDArray[np.float64]  # a row an LED: x to the right and y downwards, in any unit

# The gaps from this many LEDs to their nearest neighbours stand for all of them.
SAMPLED_LEDS = 64
# Points in a band thinner than this share of its length are a line.
THINNEST_AREA = 0.001
# No map is drawn finer than this many LEDs across, however close some of them lie.
FINEST = 30_000
# All lamps count as this near the middle, so that light which swells from there reaches each.
LAMPS_RADIUS = 0.15


class Shape:
    """The positions of some LEDs, in several kinds of coordinates.

    Every shape has every kind, so an effect that draws on them works on all shapes. Shapes that
    have their LEDs in the same positions are equal.
    """

    # The true position. The middle is (0, 0), y runs upwards, and the longer side is 1 long.
    x: Coordinates
    y: Coordinates
    places: Coordinates  # the way along, from 0 to 1
    widths: Coordinates  # from 0 at the left to 1 at the right
    heights: Coordinates  # from 0 at the foot to 1 at the top
    radii: Coordinates  # from 0 where a ripple starts to 0.5 where it leaves; more in corners
    turns: Coordinates  # the way round, from 0 to 1
    leds_across: int  # about how many LEDs lie along the longer side
    is_area = False  # rather than one line of LEDs
    is_ring = False
    is_even = False  # `places` goes up by the same step from each LED to the next
    # On the shape that a room's lights share: -1 on the lights at the left, 1 on those at the
    # right.
    wings: Coordinates | None = None

    @property
    def leds(self) -> int:
        return len(self.x)

    @property
    def sides(self) -> Coordinates:
        """How far each LED is from the middle, across `places` and on the same scale."""
        if not self.is_area:
            return np.zeros(self.leds, np.float32)
        return self.y if np.ptp(self.x) >= np.ptp(self.y) else self.x

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Shape)
            and type(other) is type(self)
            and np.array_equal(self.x, other.x)
            and np.array_equal(self.y, other.y)
            and np.array_equal(self.wings, other.wings)  # type: ignore[arg-type]
        )

    def __hash__(self) -> int:
        return hash((type(self), self.leds))


class Line(Shape):
    """A strip. Its first LED is its foot, and what turns comes back in at that end."""

    def __init__(self, leds: int, places: Coordinates | None = None) -> None:
        """Spaces the LEDs evenly, unless their `places` are given."""
        even = np.linspace(0, 1, leds, dtype=np.float32)
        self.is_even = places is None or np.allclose(places, even)
        self.places = self.widths = self.heights = even if places is None else places
        self.x, self.y = self.places - 0.5, np.zeros(leds, np.float32)
        self.radii = np.abs(self.x)
        self.turns = self.places * (1 - 1 / leds)
        self.leds_across = leds


class Ring(Line):
    """A strip bent clockwise into a circle, from its foot. Ripples run down from the top."""

    is_ring = True

    def __init__(self, leds: int) -> None:
        super().__init__(leds)
        x, y = ring_points(leds).T.astype(np.float32)
        self.x, self.y, self.widths, self.heights = x, -y, 0.5 + x, 0.5 - y
        self.radii = np.abs(self.turns - 0.5)


class Lamps(Line):
    """A few lamps from left to right. They are too few for a picture, so effects play figures."""

    def __init__(self, count: int) -> None:
        super().__init__(count)
        self.radii = self.places * LAMPS_RADIUS


class Area(Shape):
    """A matrix, or LEDs wherever a map puts them. `places` runs along its longer side."""

    is_area = True

    def __init__(self, points: Points) -> None:
        width, height = sizes = np.ptp(points, axis=0)
        centred = (points - points.min(axis=0) - sizes / 2) / sizes.max()
        self.x, self.y = centred[:, 0].astype(np.float32), -centred[:, 1].astype(np.float32)
        self.places = (self.x if width >= height else self.y) + 0.5
        self.widths = (self.x - self.x.min()) / np.ptp(self.x)
        self.heights = (self.y - self.y.min()) / np.ptp(self.y)
        # About the centre of gravity, which is where the arms of a star meet.
        x, y = (centred - centred.mean(axis=0)).T
        self.radii = np.hypot(x, y).astype(np.float32)
        self.turns = (np.arctan2(-x, y) / math.tau % 1).astype(np.float32)
        self.leds_across = round(sizes.max() / pitch(points)) + 1


def ring_points(leds: int) -> Points:
    """Returns the positions of a ring's LEDs, clockwise from its foot, on a circle 1 wide."""
    angles = np.linspace(0, math.tau, leds, endpoint=False)
    return np.column_stack([-0.5 * np.sin(angles), 0.5 * np.cos(angles)])


def pitch(points: Points) -> float:
    """Returns the usual distance from an LED to its nearest neighbour."""
    size = float(np.ptp(points, axis=0).max())
    if size == 0:
        return 1.0
    spots = points[:, 0] + 1j * points[:, 1]
    gaps = (np.abs(spots - spot) for spot in spots[:: math.ceil(len(spots) / SAMPLED_LEDS)])
    nearest = sorted(float(each[each > 0].min()) for each in gaps)
    return max(nearest[len(nearest) // 2], size / FINEST)


def lamps_at(points: Points) -> tuple[Shape, NDArray[np.intp]]:
    """Returns the shape of lamps at these points, and which of its lamps each point is."""
    left_to_right = np.lexsort((-points[:, 1], points[:, 0]))
    return Lamps(len(points)), np.argsort(left_to_right)


def shape_of(points: Points) -> tuple[Shape, NDArray[np.intp]]:
    """Returns the shape of LEDs at these points, and which of its LEDs each point is.

    The order of the wiring does not matter.
    """
    spots, picks = np.unique(points[:, 1] + 1j * points[:, 0], return_inverse=True)  # row by row
    width, height = np.ptp(points, axis=0)
    if min(width, height) > THINNEST_AREA * max(width, height):
        return Area(np.column_stack([spots.imag, spots.real])), picks
    along, picks = np.unique(points[:, 0] if width > height else -points[:, 1], return_inverse=True)
    places = (along - along[0]) / (np.ptp(along) or 1)
    return Line(len(along), places.astype(np.float32)), picks
