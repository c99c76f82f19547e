"""Keeps the flash limit on lamps that cannot show every colour.

The show's guard lets a deep blue flicker, since the eye gets little light from it. A white bulb
shows that flicker at its full brightness, so its flashes have to be counted again.
"""

import numpy as np
from numpy.typing import NDArray

from beatlight.lights.flashes import FlashGuard, Guarded


class ColourlessGuard:
    """Counts each lamp's flashes as if it showed the brightest of its three colours in white."""

    def __init__(self, lamps: int) -> None:
        self._guard = FlashGuard()
        self._guard.arrange([Guarded(("lamps",), lamps, 3, lamps)])

    def limited(self, light: NDArray[np.float64], time_s: float) -> NDArray[np.float64]:
        """Returns each lamp's red, green and blue, from 0 to 1, dimmed where it has to be."""
        peaks = np.rint(255 * light.max(axis=1, keepdims=True))
        greys = peaks.astype(np.uint8).repeat(3, axis=1)
        self._guard.limit([greys[None]], [[0]], [time_s])
        return np.asarray(light * (greys / np.maximum(peaks, 1)))
