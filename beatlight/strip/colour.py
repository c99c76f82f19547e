"""From colours as they should look to the bytes that LEDs take."""

import numpy as np
from numpy.typing import NDArray

Pixels = NDArray[np.uint8]  # a row an LED: red, green, blue and, on RGBW strips, white

# So fine that looking a byte up is within a fifth of a step of working it out, and far cheaper.
SHADES = 4096


def byte_table(gamma: float, brightness: float) -> NDArray[np.uint8]:
    light = np.linspace(0, 1, SHADES + 1) ** gamma
    return (light * (255 * brightness) + 0.5).astype(np.uint8)


def to_pixels(colours: NDArray[np.float32], table: NDArray[np.uint8]) -> Pixels:
    shades = colours * SHADES
    np.fmax(shades, 0, out=shades)  # unlike clip, this drops NaN
    np.fmin(shades, SHADES, out=shades)
    return table.take(shades.astype(np.intp))


def with_white(pixels: Pixels) -> Pixels:
    """Moves what red, green and blue have in common to the white LED."""
    white = np.minimum(np.minimum(pixels[:, :1], pixels[:, 1:2]), pixels[:, 2:])
    return np.hstack([pixels - white, white])


def without_white(pixels: Pixels) -> Pixels:
    """Undoes `with_white`. The white was taken from the other three, so it fits back in."""
    return pixels[:, :3] + pixels[:, 3:]


def in_wire_order(pixels: Pixels, order: str) -> Pixels:
    return pixels.take(["RGBW".index(letter) for letter in order], axis=1)
