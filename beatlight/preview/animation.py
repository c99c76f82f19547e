"""An animated GIF of the glowing strip, with the tempo and the place in the bar."""

from collections.abc import Iterable, Iterator
from typing import BinaryIO

import numpy as np
from PIL import Image, ImageChops, ImageDraw, ImageFilter

from beatlight.config import Config
from beatlight.preview.frames import PreviewFrame
from beatlight.preview.style import BACKGROUND, BRIGHT, FAINT, MUTED, font
from beatlight.strip import Pixels
from beatlight.strip.view import View
from beatlight.tracking import BeatState

USUAL_S, LONGEST_S = 10, 60
FRAME_MS = 30  # a GIF counts in hundredths of a second
MOST_LEDS = 120
# In pixels.
WIDTH, MARGIN, HEADING, ROWS_HEIGHT, TALLEST_ROW, LOWEST_ROW = 720, 30, 52, 240, 72, 6
WIDEST_LED, GLOW_RADIUS = 16, 11
UNLIT = (30, 30, 40)
FINE = 3  # round shapes are drawn this much larger and scaled down, to smooth their edges


class _Painter:
    def __init__(self, lengths: list[int]) -> None:
        self._row_height = min(max(ROWS_HEIGHT // len(lengths), LOWEST_ROW), TALLEST_ROW)
        self._size = (WIDTH, HEADING + self._row_height * len(lengths) + 8)
        self._mask = Image.new("L", (WIDTH * FINE, self._size[1] * FINE))
        pen = ImageDraw.Draw(self._mask)
        for row, leds in enumerate(lengths):
            pitch = (WIDTH - 2 * MARGIN) / leds
            radius = min(0.38 * pitch, WIDEST_LED / 2, 0.4 * self._row_height)
            for led in range(leds):
                x, y = MARGIN + (led + 0.5) * pitch, HEADING + (row + 0.5) * self._row_height
                pen.circle((x * FINE, y * FINE), radius * FINE, 255)
        self._mask = self._mask.reduce(FINE)
        self._backdrop = Image.new("RGB", self._size, BACKGROUND)
        self._backdrop.paste(UNLIT, mask=self._mask)

    def paint(self, rows: list[Pixels], state: BeatState) -> Image.Image:
        bands, lights = Image.new("RGB", self._size), Image.new("RGB", self._size)
        for index, row in enumerate(rows):
            size = (WIDTH - 2 * MARGIN, self._row_height)
            band = Image.fromarray(row[np.newaxis]).resize(size, Image.Resampling.NEAREST)
            bands.paste(band, (MARGIN, HEADING + index * self._row_height))
        lights.paste(bands, mask=self._mask)
        glow = lights.filter(ImageFilter.GaussianBlur(GLOW_RADIUS))
        picture = ImageChops.add(
            self._backdrop, ImageChops.add(lights, glow.point(lambda v: 3 * v))
        )
        pen = ImageDraw.Draw(picture)
        tempo = f"{state.bpm:.1f} BPM" if state.locked else "listening"
        pen.text((MARGIN, 32), tempo, BRIGHT if state.locked else MUTED, font(24), "lm")
        for position in range(1, state.meter + 1):
            right = WIDTH - MARGIN - 30 * (state.meter - position)
            is_current = state.locked and position == state.position
            pen.rounded_rectangle((right - 22, 29, right, 35), 2, BRIGHT if is_current else FAINT)
        return picture


def _pictures(frames: Iterable[PreviewFrame], config: Config) -> Iterator[Image.Image]:
    view = View(config.strip, config.segments, MOST_LEDS)
    painter, due_s = None, 0.0
    for frame in frames:
        rows = view.rows(frame.pixels)
        if painter is None:
            painter, due_s = _Painter([len(row) for row in rows]), frame.state.time
        while due_s < frame.state.time + 0.5 / config.strip.fps:
            yield painter.paint(rows, frame.state).quantize(method=Image.Quantize.MAXCOVERAGE)
            due_s += FRAME_MS / 1000


def draw(frames: Iterable[PreviewFrame], config: Config, file: BinaryIO) -> None:
    pictures = _pictures(frames, config)
    first = next(pictures)
    first.save(file, "GIF", save_all=True, append_images=pictures, duration=FRAME_MS, loop=0)
