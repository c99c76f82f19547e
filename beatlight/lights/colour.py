"""Converts colours as they should look to the bytes that LEDs take."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Pixels = NDArray[np.uint8]  # a row an LED: red, green, blue and, on RGBW strips, white

Light = NDArray[np.float32]  # as `Pixels`, but with the fractions of a step
Value = TypeVar("Value", np.uint8, np.float32)

# So fine that looking the light up is within a fifth of a step of working it out, and far cheaper.
# Gamma makes it far finer than that in dim light.
SHADES = 4096
# From here on one step is too small a change to see, so the light is rounded and stays still.
FINE_FROM_STEPS = 48


def light_table(gamma: float, brightness: float) -> Light:
    """Returns the light, from 0 to 255, for each shade of a colour, after gamma and brightness."""
    light = np.linspace(0, 1, SHADES + 1) ** gamma * (255 * brightness)
    return np.where(light < FINE_FROM_STEPS, light, np.floor(light + 0.5)).astype(np.float32)


def to_light(colours: NDArray[np.float32], table: Light) -> Light:
    """Looks colours from 0 to 1 up in a table from `light_table`."""
    shades = colours * SHADES
    np.fmax(shades, 0, out=shades)  # unlike clip, this drops NaN
    np.fmin(shades, SHADES, out=shades)
    return table.take(shades.astype(np.intp))


def with_white(pixels: NDArray[Value]) -> NDArray[Value]:
    """Moves what red, green and blue have in common to the white LED."""
    white = np.minimum(np.minimum(pixels[..., :1], pixels[..., 1:2]), pixels[..., 2:])
    return np.concatenate([pixels - white, white], axis=-1)


def without_white(pixels: Pixels) -> Pixels:
    """Undoes `with_white`. The white was taken from the other three, so it fits back in."""
    return pixels[:, :3] + pixels[:, 3:]


def in_wire_order(pixels: Pixels, order: str) -> Pixels:
    """Reorders each LED's colours as the strip wants them, such as "GRB"."""
    return pixels.take(["RGBW".index(letter) for letter in order], axis=1)
