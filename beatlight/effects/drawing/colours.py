"""Reads colours as users write them, and mixes them."""

from typing import Annotated

import numpy as np
from msgspec import Meta
from numpy.typing import NDArray

Colours = NDArray[np.float32]  # a row an LED: red, green and blue from 0 to 1, before gamma

NAMED_COLOURS = {
    "red": "ff0000",
    "orange": "ff8000",
    "yellow": "ffe000",
    "green": "00ff00",
    "cyan": "00ffff",
    "blue": "0000ff",
    "purple": "9000ff",
    "magenta": "ff00ff",
    "pink": "ff60a0",
    "white": "ffffff",
    "black": "000000",
}

COLOUR_PATTERN = rf"#?[0-9a-f]{{6}}|#[0-9a-f]{{3}}|{'|'.join(NAMED_COLOURS)}"

Colour = Annotated[
    str,
    Meta(
        pattern=f"^({COLOUR_PATTERN})$",
        title=f'a colour such as "#ff8000", in quotes, or one of {", ".join(NAMED_COLOURS)}',
    ),
]


def rgb(colour: str) -> NDArray[np.float32]:
    """Turns a name or a hex code into red, green and blue, each from 0 to 1."""
    digits = NAMED_COLOURS.get(colour, colour).removeprefix("#")
    if len(digits) == 3:
        digits = "".join(digit * 2 for digit in digits)
    return np.array([byte / 255 for byte in bytes.fromhex(digits)], np.float32)


def whitened(colours: Colours, shares: NDArray[np.float32]) -> Colours:
    """Moves each colour towards white by its share, as heat does. Black stays black."""
    peaks = np.maximum(np.maximum(colours[..., :1], colours[..., 1:2]), colours[..., 2:])
    return np.asarray(colours + (peaks - colours) * shares[:, None])


def cross_faded(old: Colours, new: Colours, share: float) -> Colours:
    """Mixes squares, which are close to light: a plain mix would dip to a fifth half-way."""
    return np.asarray(np.sqrt(old * old * (1 - share) + new * new * share))
