"""From colours as they should look to the bytes that LEDs take."""

import numpy as np
from numpy.typing import NDArray

Pixels = NDArray[np.uint8]  # a row an LED: red, green, blue and, on RGBW strips, white


def to_pixels(colours: NDArray[np.float32], gamma: float, brightness: float) -> Pixels:
    light = np.fmin(np.fmax(colours, 0), 1) ** gamma  # unlike clip, these drop NaN
    return (light * (255 * brightness) + 0.5).astype(np.uint8)


def with_white(pixels: Pixels) -> Pixels:
    """Moves what red, green and blue have in common to the white LED."""
    white = np.minimum(np.minimum(pixels[:, :1], pixels[:, 1:2]), pixels[:, 2:])
    return np.hstack([pixels - white, white])


def in_wire_order(pixels: Pixels, order: str) -> Pixels:
    return pixels.take(["RGBW".index(letter) for letter in order], axis=1)
