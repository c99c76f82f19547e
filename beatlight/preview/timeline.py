"""Draws a PNG of the LEDs against time, in lines like a score, with the beats and the form."""

import math
from collections.abc import Iterable
from typing import BinaryIO

import numpy as np
from PIL import Image, ImageDraw

from beatlight.config import Config
from beatlight.lights import Pixels
from beatlight.preview.beams import draw_traces
from beatlight.preview.film import COLUMNS_PER_S, STILL_GAP, Film
from beatlight.preview.form import draw_form, loudest_db
from beatlight.preview.frames import PreviewFrame
from beatlight.preview.style import BACKGROUND, BRIGHT, FAINT, MUTED, font

USUAL_S, LONGEST_S = 600, 600
# Up to this length a line is spread out, so that the stills of a matrix show its motion.
CLOSE_UP_S = 4
LINE_S = 10
# Beyond this length the lines are closer and lower, so that a song fits on a page.
SONG_S, SONG_LINE_S = 60, 30
# In pixels.
LINE_WIDTH, MARGIN, ABOVE, BELOW, LABEL_WIDTH = 1200, 14, 28, 24, 36
FORM_HEIGHT, OVERVIEW_FORM_HEIGHT, GAP = 38, 72, 4
TIME_STEPS_S, CLOSEST_TIMES = (1, 2, 5, 10, 15, 30, 60), 60
SCREEN_GAMMA = 2.2


def _squeezed(columns: list[Pixels], width: int) -> Image.Image:
    """Fits columns into a width. Those that share a pixel are mixed as light would be."""
    if width >= len(columns):
        picks = np.arange(width) * len(columns) // width
        return Image.fromarray(np.stack(columns, axis=1)[:, picks])
    light = np.arange(256, dtype=np.float32) ** SCREEN_GAMMA
    edges = (np.arange(width + 1) * len(columns) // width).tolist()
    means = [light.take(columns[edges[x] : edges[x + 1]]).mean(axis=0) for x in range(width)]
    return Image.fromarray(np.rint(np.stack(means, axis=1) ** (1 / SCREEN_GAMMA)).astype(np.uint8))


class _Line:
    """One line of the picture: `seconds` of the film, from `from_s` after its start."""

    def __init__(self, film: Film, from_s: float, seconds: float, pixels_per_s: float) -> None:
        self._film, self._from_s, self._pixels_per_s = film, from_s, pixels_per_s
        self._seconds = min(seconds, film.seconds - from_s)
        self._span = slice(*(round(s * COLUMNS_PER_S) for s in (from_s, from_s + self._seconds)))
        self._width = max(round(self._seconds * pixels_per_s), 1)

    def draw(self, top_db: float, is_overview: bool = False, is_low: bool = False) -> Image.Image:
        """Draws the line: the light, any stills and moving heads, and the music under them."""
        light = _squeezed(self._film.columns[self._span], self._width)
        if is_low:
            light = light.resize((light.width, light.height // 2), Image.Resampling.BOX)
        form_height = OVERVIEW_FORM_HEIGHT if is_overview else FORM_HEIGHT
        form = draw_form(self._film.exposures[self._span], top_db, self._width, form_height)
        beams = self._film.beams[self._span]
        traces = [draw_traces(beams, self._width)] if beams[0] else []
        parts = [light, *([] if is_overview else self._stills()), *traces, form]
        bottom = ABOVE + sum(part.height + GAP for part in parts) - GAP
        picture = Image.new("RGB", (self._width + 2 * MARGIN, bottom + BELOW), BACKGROUND)
        top = ABOVE
        for part in parts:
            picture.paste(part, (MARGIN, top))
            top += part.height + GAP
        pen = ImageDraw.Draw(picture)
        self._mark_times(pen, bottom)
        if is_overview:
            pen.text((MARGIN, ABOVE - 18), "From start to end", MUTED, font(12))
        else:
            self._mark_beats(pen)
        return picture

    def _x(self, time_s: float) -> int:
        """Returns the column of pixels at which a time of the recording lies."""
        return MARGIN + round((time_s - self._film.start_s - self._from_s) * self._pixels_per_s)

    def _stills(self) -> list[Image.Image]:
        """Draws a row of stills for each shape. A still shows the moment above its middle."""
        if not self._film.has_figures:
            return []
        step = max(raster.shape[1] for raster in self._film.rasters()) + STILL_GAP
        count = max(self._width // step, 1)
        middles = [(number + 0.5) * self._width / count for number in range(count)]
        rows = []
        for stills in self._film.stills([self._from_s + x / self._pixels_per_s for x in middles]):
            row = Image.new("RGB", (self._width, len(stills[0])), BACKGROUND)
            rows.append(row)
            for x, still in zip(middles, stills, strict=True):
                row.paste(Image.fromarray(still), (round(x - still.shape[1] / 2), 0))
        return rows

    def _mark_times(self, pen: ImageDraw.ImageDraw, y: int) -> None:
        step_s = next(s for s in TIME_STEPS_S if s * self._pixels_per_s >= CLOSEST_TIMES)
        first_s = self._film.start_s + self._from_s
        last_s = first_s + self._seconds
        for second in range(math.ceil(first_s / step_s) * step_s, math.ceil(last_s), step_s):
            x = self._x(second)
            pen.line([x, y, x, y + 4], FAINT)
            pen.text((x, y + 6), f"{second // 60}:{second % 60:02}", MUTED, font(11), "ma")

    def _mark_beats(self, pen: ImageDraw.ImageDraw) -> None:
        """Draws a tick on each beat, and a tall one with the tempo on each downbeat."""
        end, free_from = MARGIN + self._width, 0
        for beat in self._film.beats:
            x = self._x(beat.time)
            if not MARGIN <= x < end:
                continue
            if beat.position != 1:
                pen.line([x, ABOVE - 8, x, ABOVE - 2], MUTED)
                continue
            pen.line([x, ABOVE - 17, x, ABOVE - 2], BRIGHT, 2)
            if free_from <= x < end + MARGIN - LABEL_WIDTH:
                pen.text((x + 5, ABOVE - 20), f"{beat.bpm:.1f}", MUTED, font(11))
                free_from = x + LABEL_WIDTH


def draw(frames: Iterable[PreviewFrame], config: Config, file: BinaryIO) -> None:
    """Writes these frames to a file as a PNG."""
    film = Film(frames, config)
    is_song, top_db = film.seconds > SONG_S, loudest_db(film.exposures)
    line_s = SONG_LINE_S if is_song else LINE_S
    if film.has_figures and film.seconds <= CLOSE_UP_S:
        line_s = CLOSE_UP_S
    lines = [
        _Line(film, from_s, line_s, LINE_WIDTH / line_s).draw(top_db, is_low=is_song)
        for from_s in range(0, math.ceil(film.seconds), line_s)
    ]
    if len(lines) > 1:
        overview = _Line(film, 0, film.seconds, LINE_WIDTH / film.seconds)
        lines.insert(0, overview.draw(top_db, is_overview=True))
    picture = Image.new("RGB", (lines[0].width, sum(line.height for line in lines)), BACKGROUND)
    top = 0
    for line in lines:
        picture.paste(line, (0, top))
        top += line.height
    picture.save(file, "PNG")
