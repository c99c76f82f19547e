"""Where the LEDs of a segment are, in the terms that effects draw in."""

import numpy as np
from numpy.typing import NDArray

Coordinates = NDArray[np.float32]  # one number an LED


class Shape:
    """Every shape has every coordinate, so an effect that draws on them works on all shapes.

    Shapes that have their LEDs in the same positions are equal.
    """

    # The true position. The middle is (0, 0), y runs upwards, and the longer side is 1 long.
    x: Coordinates
    y: Coordinates
    places: Coordinates  # the way across, from 0 to 1
    heights: Coordinates  # from 0 at the foot to 1 at the top
    radii: Coordinates  # from 0 where a ripple starts to 0.5 where it leaves; more in corners
    turns: Coordinates  # the way round, from 0 up to 1
    leds_across: int  # about how many LEDs lie along the longer side
    is_area = False  # rather than one line of LEDs

    @property
    def leds(self) -> int:
        return len(self.x)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Shape)
            and type(other) is type(self)
            and np.array_equal(self.x, other.x)
            and np.array_equal(self.y, other.y)
        )

    def __hash__(self) -> int:
        return hash((type(self), self.leds))


class Line(Shape):
    """A strip. Its first LED is its foot, and what turns comes back in at that end."""

    def __init__(self, leds: int) -> None:
        self.places = self.heights = np.linspace(0, 1, leds, dtype=np.float32)
        self.x, self.y = self.places - 0.5, np.zeros(leds, np.float32)
        self.radii = np.abs(self.x)
        self.turns = np.linspace(0, 1, leds, endpoint=False, dtype=np.float32)
        self.leds_across = leds
