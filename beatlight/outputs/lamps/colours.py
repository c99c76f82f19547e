"""Turns a light's pixels into the colours that lamps take. Pure."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from beatlight.lights import Pixels

Amounts = NDArray[np.float64]  # a row a lamp: red, green and blue light, from 0 to 1

PICKER_GAMMA = 2.2


def as_picked(amounts: Amounts) -> Amounts:
    """Returns the colours as an app's colour picker has them, which is how most lamps take them."""
    return amounts ** (1 / PICKER_GAMMA)


def scaled(shares: ArrayLike, most: int) -> NDArray[np.intp]:
    """Turns numbers from 0 to 1 into whole ones from 0 to `most`."""
    return np.rint(np.multiply(shares, most)).astype(np.intp)


class SteadyHues:
    """Keeps each lamp's hue as it fades.

    A dim pixel has only a few steps, and rounding turns a dim orange red. So a pixel that could be
    an earlier and brighter one, dimmed and rounded, is given the mix of that one.
    """

    def __init__(self) -> None:
        self._brighter = np.zeros((0, 3))  # each lamp's pixel before it began to fade

    def amounts(self, pixels: Pixels) -> Amounts:
        """Returns the next frame's pixels as light from 0 to 1, with their hues kept."""
        exact = pixels.astype(float)
        if self._brighter.shape != exact.shape:
            self._brighter = exact
        shares = exact.max(axis=1) / np.maximum(self._brighter.max(axis=1), 1)
        dimmed = self._brighter * shares[:, None]
        is_fading = ((shares < 1) & (abs(dimmed - exact) < 1).all(axis=1))[:, None]
        self._brighter = np.where(is_fading, self._brighter, exact)
        return np.asarray(np.where(is_fading, dimmed, exact) / 255)
