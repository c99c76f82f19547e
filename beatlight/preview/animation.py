"""Draws an animated GIF of the glowing LEDs, with the tempo and the place in the bar."""

from collections.abc import Iterable, Iterator, Sequence
from typing import BinaryIO

import numpy as np
from PIL import Image, ImageChops, ImageDraw, ImageFilter

from beatlight.config import Config
from beatlight.lights import Pixels
from beatlight.lights.view import Figure, RoomView, Wall, painted
from beatlight.preview.beams import draw_beams
from beatlight.preview.frames import Beam, PreviewFrame, hangings
from beatlight.preview.style import BACKGROUND, BRIGHT, FAINT, MUTED, font
from beatlight.tracking import BeatState

USUAL_S, LONGEST_S = 10, 60
FRAME_MS = 30  # a GIF counts in hundredths of a second
MOST_LEDS, MOST_ACROSS = 120, 128
# In pixels.
WIDTH, MARGIN, HEADING, ROWS_HEIGHT, TALLEST_ROW, LOWEST_ROW = 720, 30, 52, 240, 72, 6
FIGURES_HEIGHT, ABOVE_FIGURES, BELOW_FIGURES = 288, 12, 14
WIDEST_LED, WIDEST_LAMP, GLOW_RADIUS = 16, 48, 11
NAME_HEIGHT, WIDEST_WALL_UNIT = 22, 120
LED_RADIUS = 0.38  # of the distance to the next
FIGURE_GAP_LEDS = 2
# The glow of LEDs that fill an area adds up, so it needs less help than a strip's.
STRIP_GLOW, FIGURE_GLOW = 3, 0.7
UNLIT = (30, 30, 40)
FINE = 3  # round shapes are drawn this much larger and scaled down, to smooth their edges

Dot = tuple[float, float, float]  # x, y and radius


def _figure_dots(figures: list[Figure]) -> tuple[list[list[Dot]], float]:
    """Lays matrices, rings and maps out side by side. Returns their dots and their height."""
    has_wall = isinstance(figures[0], Wall)
    across = sum(each.width + FIGURE_GAP_LEDS for each in figures) - FIGURE_GAP_LEDS
    tallest = max(each.height for each in figures)
    largest_scale = WIDEST_WALL_UNIT if has_wall else 2 * WIDEST_LED
    scale = min((WIDTH - 2 * MARGIN) / across, FIGURES_HEIGHT / tallest, largest_scale)
    dots, left = [], (WIDTH - scale * across) / 2
    for figure in figures:
        top = HEADING + ABOVE_FIGURES + scale * (tallest - figure.height) / 2
        radii = (2 * LED_RADIUS * scale * figure.radii).clip(0.5, WIDEST_LAMP / 2)
        dots.append(np.column_stack([figure.dots * scale + (left, top), radii]).tolist())
        left += scale * (figure.width + FIGURE_GAP_LEDS)
    return dots, ABOVE_FIGURES + scale * tallest + BELOW_FIGURES + NAME_HEIGHT * has_wall


def _write_names(picture: Image.Image, wall: Wall, dots: Sequence[Dot]) -> None:
    """Writes each placed light's name under it, unless another name is in the way."""
    pen, taken = ImageDraw.Draw(picture), list[tuple[float, ...]]()
    for name, own in wall.dots_by_name.items():
        if not len(own):  # another light covers it
            continue
        x, y, radii = np.array(dots)[own].T
        spot = x.mean(), (y + radii).max() + NAME_HEIGHT / 2
        left, top, right, bottom = box = pen.textbbox(spot, name, font(13), "mm")
        if all(it[2] < left or it[0] > right or it[3] < top or it[1] > bottom for it in taken):
            pen.text(spot, name, MUTED, font(13), "mm")
            taken.append(box)


def _strip_dots(leds: int, top: float, height: int) -> list[Dot]:
    """Lays a strip's LEDs out in a row across the picture."""
    pitch = (WIDTH - 2 * MARGIN) / leds
    radius = min(LED_RADIUS * pitch, WIDEST_LED / 2, 0.4 * height)
    return [(MARGIN + (led + 0.5) * pitch, top + height / 2, radius) for led in range(leds)]


class _Painter:
    """Paints the GIF's pictures: matrices, rings and maps side by side, and strips under them."""

    def __init__(self, view: RoomView, lengths: list[int]) -> None:
        figures = [each for each in view.figures if each]
        placed, height = _figure_dots(figures) if figures else ([], 0)
        strips = len(lengths) - len(figures)
        row_height = min(max(ROWS_HEIGHT // (strips or 1), LOWEST_ROW), TALLEST_ROW)
        self._strips_top = top = HEADING + round(height)
        dots: list[Dot] = []
        for figure, leds in zip(view.figures, lengths, strict=True):
            dots += placed.pop(0) if figure else _strip_dots(leds, top, row_height)
            top += 0 if figure else row_height
        self._size = (WIDTH, top + 8)
        mask = Image.new("L", (WIDTH * FINE, self._size[1] * FINE))
        numbers = Image.new("I", self._size, -1)
        mask_pen, number_pen = ImageDraw.Draw(mask), ImageDraw.Draw(numbers)
        for number, (x, y, radius) in enumerate(dots):
            mask_pen.circle((x * FINE, y * FINE), radius * FINE, 255)
            number_pen.circle((x - 0.5, y - 0.5), radius + 1, number)
        self._mask, self._raster = mask.reduce(FINE), np.array(numbers, np.intp)
        self._backdrop = Image.new("RGB", self._size, BACKGROUND)
        if figures and isinstance(figures[0], Wall):
            _write_names(self._backdrop, figures[0], dots)
        self._backdrop.paste(UNLIT, mask=self._mask)

    def paint(self, rows: list[Pixels], state: BeatState) -> Image.Image:
        """Returns one picture. `rows` has the colours of each segment."""
        lights = Image.new("RGB", self._size)
        colours = painted(self._raster, np.concatenate(rows), (0, 0, 0))
        lights.paste(Image.fromarray(colours), mask=self._mask)
        glowing = lights.copy()
        figures = glowing.crop((0, 0, WIDTH, self._strips_top))
        glowing.paste(figures.point(lambda v: round(v * FIGURE_GLOW / STRIP_GLOW)))
        glow = glowing.filter(ImageFilter.GaussianBlur(GLOW_RADIUS)).point(lambda v: STRIP_GLOW * v)
        picture = ImageChops.add(self._backdrop, ImageChops.add(lights, glow))
        pen = ImageDraw.Draw(picture)
        tempo = f"{state.bpm:.1f} BPM" if state.locked else "listening"
        pen.text((MARGIN, 32), tempo, BRIGHT if state.locked else MUTED, font(24), "lm")
        if state.locked:
            pen.text((WIDTH / 2, 32), state.section, MUTED, font(18), "mm")
        for position in range(1, state.meter + 1):
            right = WIDTH - MARGIN - 30 * (state.meter - position)
            is_current = state.locked and position == state.position
            pen.rounded_rectangle((right - 22, 29, right, 35), 2, BRIGHT if is_current else FAINT)
        return picture


def _with_beams(picture: Image.Image, beams: Sequence[Beam]) -> Image.Image:
    """Puts the moving heads, if there are any, under the other lights."""
    if not beams:
        return picture
    below = draw_beams(beams, WIDTH)
    both = Image.new("RGB", (WIDTH, picture.height + below.height))
    both.paste(picture)
    backdrop = Image.new("RGB", below.size, BACKGROUND)
    both.paste(ImageChops.add(backdrop, below), (0, picture.height))
    return both


def _pictures(frames: Iterable[PreviewFrame], config: Config) -> Iterator[Image.Image]:
    """Yields the GIF's pictures, one for every `FRAME_MS` of the show."""
    view = RoomView(hangings(config), MOST_LEDS, MOST_ACROSS)
    painter, due_s = None, 0.0
    for frame in frames:
        rows = view.rows(frame.pixels)
        if painter is None:
            painter, due_s = _Painter(view, [len(row) for row in rows]), frame.state.time
        while due_s < frame.state.time + 0.5 / config.strip.fps:
            picture = _with_beams(painter.paint(rows, frame.state), frame.beams)
            yield picture.quantize(method=Image.Quantize.MAXCOVERAGE)
            due_s += FRAME_MS / 1000


def draw(frames: Iterable[PreviewFrame], config: Config, file: BinaryIO) -> None:
    """Writes these frames to a file as a GIF."""
    pictures = _pictures(frames, config)
    first = next(pictures)
    first.save(file, "GIF", save_all=True, append_images=pictures, duration=FRAME_MS, loop=0)
