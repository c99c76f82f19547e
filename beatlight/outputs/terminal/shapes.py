"""Draws a room, matrices, rings and maps as lines of text, two pixels to a character."""

from collections.abc import Sequence

import numpy as np

from beatlight.errors import printable
from beatlight.lights import Pixels
from beatlight.lights.view import Hanging, RoomView, Wall, painted
from beatlight.outputs.terminal.view import RESET, colour_codes, screen_line

UPPER_HALF = "▀"
GAP_CELLS = 2
# A small matrix is drawn larger, up to this many pixels high and this many to an LED.
ROOMY_PIXELS, LARGEST_LED_PIXELS = 32, 4
# A room's wall is grey, so that a dark light can be seen on it.
BLACK, WALL_GREY = (0, 0, 0), (28, 28, 34)


class ShapeLines:
    """Draws the figures side by side, and under them a line for each strip that fits."""

    def __init__(self, room: Sequence[Hanging], width: int, rows: int) -> None:
        self._view = RoomView(room, width, width)
        figures = [each for each in self._view.figures if each]
        strips = len(self._view.figures) - len(figures)
        self._width, self._strips = width, min(strips, rows // 4 if figures else rows)
        self._height, scale = 2 * (rows - self._strips), 1.0
        longest_name = max(len(name) for name in self._view.names) * (len(room) > 1)
        self._name_cells = min(longest_name and longest_name + 1, width // 4)
        if figures:
            across = max(width - GAP_CELLS * (len(figures) - 1), 1)
            tallest = max(each.height for each in figures)
            scale = min(across / sum(each.width for each in figures), self._height / tallest)
            longest = max(max(each.width, each.height) for each in figures)
            self._view = RoomView(room, width, max(int(longest * scale), 1))
            scale = max(int(min(scale, ROOMY_PIXELS / tallest, LARGEST_LED_PIXELS)), 1)
        self._rasters = [each.raster(scale) if each else None for each in self._view.figures]

    def lines(self, frames: Sequence[Pixels], true_colour: bool, has_blocks: bool) -> list[str]:
        """Takes each light's pixels, and returns the lines that show them."""
        parts = list(zip(self._rasters, self._view.rows(frames), self._view.names, strict=True))
        strips = [(row, name) for raster, row, name in parts if raster is None][: self._strips]
        figures = [
            painted(raster, row, WALL_GREY if isinstance(figure, Wall) else BLACK)
            for (raster, row, _), figure in zip(parts, self._view.figures, strict=True)
            if raster is not None
        ]
        picture = self._side_by_side(figures) if figures else np.zeros((0, 0, 3), np.uint8)
        lines = []
        for upper, lower in zip(picture[::2], picture[1::2], strict=True):
            if has_blocks:
                pairs = zip(
                    *(colour_codes(row, true_colour) for row in (upper, lower)), strict=True
                )
                texts = (f"\x1b[38;{above};48;{below}m{UPPER_HALF}" for above, below in pairs)
                lines.append("".join(texts) + RESET)
            else:
                lines.append(screen_line(np.maximum(upper, lower), len(upper), true_colour))
        for row, name in strips:
            cells = self._name_cells
            label = printable(name)[: max(cells - 1, 0)].ljust(cells)
            lines.append(label + screen_line(row, self._width - cells, true_colour))
        return lines

    def _side_by_side(self, pictures: list[Pixels]) -> Pixels:
        height = max(len(each) + len(each) % 2 for each in pictures)
        padded = [np.pad(it, ((0, height - len(it)), (GAP_CELLS, 0), (0, 0))) for it in pictures]
        return np.hstack(padded)[: self._height, GAP_CELLS : GAP_CELLS + self._width]
