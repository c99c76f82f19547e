"""Draws matrices, rings and maps as lines of text, two pixels to a character."""

from collections.abc import Sequence

import numpy as np

from beatlight.lights import Pixels, StripSettings
from beatlight.lights.segments import Segment
from beatlight.lights.view import View, painted
from beatlight.outputs.terminal.view import RESET, colour_codes, screen_line

UPPER_HALF = "▀"
GAP_CELLS = 2
# A small matrix is drawn larger, up to this many pixels high and this many to an LED.
ROOMY_PIXELS, LARGEST_LED_PIXELS = 32, 4
BLACK = (0, 0, 0)


class ShapeLines:
    """The figures side by side, and under them a line for each strip while there is room."""

    def __init__(
        self, strip: StripSettings, segments: Sequence[Segment], width: int, rows: int
    ) -> None:
        figures = [each for each in View(strip, segments, width, width).figures if each]
        self._width, self._strips = width, min(len(segments) - len(figures), rows // 4)
        self._height = 2 * (rows - self._strips)
        room = max(width - GAP_CELLS * (len(figures) - 1), 1)
        tallest = max(each.height for each in figures)
        scale = min(room / sum(each.width for each in figures), self._height / tallest)
        longest = max(max(each.width, each.height) for each in figures)
        self._view = View(strip, segments, width, max(int(longest * scale), 1))
        scale = max(int(min(scale, ROOMY_PIXELS / tallest, LARGEST_LED_PIXELS)), 1)
        self._rasters = [each.raster(scale) if each else None for each in self._view.figures]

    def lines(self, pixels: Pixels, true_colour: bool, has_blocks: bool) -> list[str]:
        parts = list(zip(self._rasters, self._view.rows(pixels), strict=True))
        strips = [row for raster, row in parts if raster is None][: self._strips]
        picture = self._side_by_side(
            [painted(raster, row, BLACK) for raster, row in parts if raster is not None]
        )
        lines = []
        for upper, lower in zip(picture[::2], picture[1::2], strict=True):
            if has_blocks:
                pairs = zip(
                    *(colour_codes(row, true_colour) for row in (upper, lower)), strict=True
                )
                cells = (f"\x1b[38;{above};48;{below}m{UPPER_HALF}" for above, below in pairs)
                lines.append("".join(cells) + RESET)
            else:
                lines.append(screen_line(np.maximum(upper, lower), len(upper), true_colour))
        return lines + [screen_line(row, self._width, true_colour) for row in strips]

    def _side_by_side(self, pictures: list[Pixels]) -> Pixels:
        height = max(len(each) + len(each) % 2 for each in pictures)
        padded = [np.pad(it, ((0, height - len(it)), (GAP_CELLS, 0), (0, 0))) for it in pictures]
        return np.hstack(padded)[: self._height, GAP_CELLS : GAP_CELLS + self._width]
