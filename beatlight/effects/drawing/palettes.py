"""Named sets of colours, and the user's own."""

from functools import cached_property
from typing import Annotated

import numpy as np
from msgspec import Meta
from numpy.typing import NDArray

from beatlight.effects.drawing.colours import COLOUR_PATTERN, Colour, Colours, rgb

# In each, neighbours blend cleanly, and the first and last differ enough to edge a wave.
PALETTES = {
    "red-blue": ("#ff0000", "#0000ff"),
    "neon": ("#ff1080", "#9020ff", "#00d0ff"),
    "sunset": ("#ffa010", "#ff4030", "#ff1080", "#6010ff"),
    "fire": ("#ff1000", "#ff5000", "#ff9810", "#ffd860"),
    "ocean": ("#00ffc0", "#00a0ff", "#1030ff"),
    "forest": ("#d0ff10", "#20ff30", "#00b090"),
    "aurora": ("#20ff60", "#00d0c0", "#6040ff", "#e020c0"),
    "ice": ("#ffffff", "#80d0ff", "#3050ff"),
    "warm": ("#ffa850", "#ffe0b0"),
    "rainbow": ("#ff0000", "#ff9000", "#e0ff00", "#00ff30", "#00d0ff", "#2030ff", "#c000ff"),
    "traffic": ("#00ff30", "#60ff00", "#ffd000", "#ff0000"),
}
AUTO = "auto"
MOST_COLOURS = 16
SHADES = 1024

PaletteChoice = Annotated[
    Annotated[
        str,
        Meta(
            pattern=f"^({'|'.join([AUTO, *PALETTES])}|{COLOUR_PATTERN})$",
            title=f'{", ".join([AUTO, *PALETTES])}, a colour such as "#ff8000", in quotes,',
        ),
    ]
    | Annotated[
        tuple[Colour, ...], Meta(min_length=1, max_length=MOST_COLOURS, title="a list of colours")
    ],
    Meta(description="A palette's name or your own colours; auto is the effect's usual one"),
]


class Palette:
    """A few colours in order, and the shades between them."""

    def __init__(self, choice: str | tuple[str, ...]) -> None:
        names = PALETTES.get(choice, (choice,)) if isinstance(choice, str) else choice
        self.colours: Colours = np.array([rgb(name) for name in names])

    def nth(self, number: int) -> Colours:
        """Returns one of the colours. After the last, the count starts again."""
        return np.asarray(self.colours[number % len(self.colours)])

    def at(self, places: NDArray[np.floating]) -> Colours:
        """Returns what `vivid` does, from a table, which is quick enough for every frame."""
        return self._shades.take((places * SHADES).astype(np.intp), axis=0, mode="clip")

    @cached_property
    def _shades(self) -> Colours:
        return self.vivid(np.linspace(0, 1, SHADES))

    def vivid(self, places: NDArray[np.floating]) -> Colours:
        """Blends the colours as `blend` does, but does not dim between distant hues."""
        colours, stops = self.blend(places), np.linspace(0, 1, len(self.colours))
        peaks = np.interp(places, stops, self.colours.max(axis=1))
        colours *= (peaks / np.maximum(colours.max(axis=1), 1e-6))[:, None]
        return colours

    def blend(self, places: NDArray[np.floating]) -> Colours:
        """Returns the colour at each place, from the first colour at 0 to the last at 1."""
        stops = np.linspace(0, 1, len(self.colours))
        channels = [np.interp(places, stops, channel) for channel in self.colours.T]
        return np.column_stack(channels).astype(np.float32)
