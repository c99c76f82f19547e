"""A PNG of the strip against time, in lines like a score, with the beats marked."""

import math
from collections.abc import Iterable
from typing import BinaryIO

import numpy as np
from PIL import Image, ImageDraw

from beatlight.config import Config
from beatlight.preview.frames import PreviewFrame
from beatlight.preview.style import BACKGROUND, BRIGHT, FAINT, MUTED, font
from beatlight.strip import Pixels
from beatlight.strip.view import View
from beatlight.tracking import Beat

USUAL_S, LONGEST_S = 600, 600
LINE_S, COLUMNS_PER_S = 10, 120
# In pixels.
STRIP_HEIGHT, SEGMENT_GAP, LOWEST_SEGMENT = 144, 4, 8
MARGIN, ABOVE, BELOW, LABEL_WIDTH = 14, 28, 24, 36


def _column(rows: list[Pixels], height: int) -> Pixels:
    """The segments one above the other, each with its first LED at the bottom."""
    gap = np.full((SEGMENT_GAP, 3), BACKGROUND, np.uint8)
    stretched = [row.take(np.arange(height) * len(row) // height, axis=0)[::-1] for row in rows]
    return np.concatenate([part for row in stretched for part in (gap, row)][1:])


def draw(frames: Iterable[PreviewFrame], config: Config, file: BinaryIO) -> None:
    segment_height = max(STRIP_HEIGHT // max(len(config.segments), 1), LOWEST_SEGMENT)
    view = View(config.strip, config.segments, segment_height)
    columns: list[Pixels] = []
    beats: list[Beat] = []
    start_s = math.inf
    for frame in frames:
        start_s = min(start_s, frame.state.time)
        until_s = frame.state.time + 1 / config.strip.fps - start_s
        column = _column(view.rows(frame.pixels), segment_height)
        columns += [column] * (math.ceil(until_s * COLUMNS_PER_S - 0.5) - len(columns))
        beats += frame.beats
    line_width, line_height = LINE_S * COLUMNS_PER_S, ABOVE + len(columns[0]) + BELOW
    lines = math.ceil(len(columns) / line_width)
    size = (min(len(columns), line_width) + 2 * MARGIN, lines * line_height)
    picture = Image.new("RGB", size, BACKGROUND)
    for line in range(lines):
        light = np.stack(columns[line * line_width :][:line_width], axis=1)
        picture.paste(Image.fromarray(light), (MARGIN, line * line_height + ABOVE))

    def corner(time_s: float) -> tuple[int, int]:
        """Where a moment is on the top edge of its line."""
        line, column = divmod(round((time_s - start_s) * COLUMNS_PER_S), line_width)
        return MARGIN + column, line * line_height + ABOVE

    pen, end_s = ImageDraw.Draw(picture), start_s + (len(columns) - 1) / COLUMNS_PER_S
    for second in range(math.ceil(start_s), math.ceil(end_s)):
        x, y = corner(second)
        y += len(columns[0])
        pen.line([x, y, x, y + 4], FAINT)
        pen.text((x, y + 6), f"{second // 60}:{second % 60:02}", MUTED, font(11), "ma")
    for beat in beats:
        if start_s <= beat.time <= end_s:
            x, y = corner(beat.time)
            if beat.position == 1:
                pen.line([x, y - 17, x, y - 2], BRIGHT, 2)
                if x + LABEL_WIDTH < picture.width:
                    pen.text((x + 5, y - 20), f"{beat.bpm:.1f}", MUTED, font(11))
            else:
                pen.line([x, y - 8, x, y - 2], MUTED)
    picture.save(file, "PNG")
