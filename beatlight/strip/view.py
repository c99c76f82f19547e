"""The strip as it hangs, in a screen's colours, for pictures and the page."""

from collections.abc import Sequence

import numpy as np

from beatlight.strip.colour import Pixels, without_white
from beatlight.strip.segments import Segment, lay_out
from beatlight.strip.settings import StripSettings

# LED bytes are linear in light and a screen's are not.
_TO_SCREEN = np.round(255 * np.linspace(0, 1, 256) ** (1 / 2.2)).astype(np.uint8)


class View:
    def __init__(self, strip: StripSettings, segments: Sequence[Segment], most_leds: int) -> None:
        self._strip, self._most_leds = strip, most_leds
        self._runs = lay_out(segments, strip)

    def rows(self, pixels: Pixels) -> list[Pixels]:
        """Red, green and blue for each segment, all turned the same way up.

        Where a segment has more than `most_leds`, the brightest of each group stands for it.
        """
        if self._strip.channels == 4:
            pixels = without_white(pixels)
        if self._strip.reverse:
            pixels = pixels[::-1]
        rows = []
        for run in self._runs:
            row = pixels[run.start : run.start + run.leds][:: -1 if run.reverse else 1]
            if run.leds > self._most_leds:
                groups = np.arange(self._most_leds) * run.leds // self._most_leds
                row = np.maximum.reduceat(row, groups)
            rows.append(_TO_SCREEN.take(row))
        return rows
