"""Draws the song's form under a timeline: its loudness, coloured by section, and its energy."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
from PIL import Image, ImageDraw

from beatlight.preview.film import Exposure
from beatlight.preview.style import BACKGROUND, BRIGHT, MUTED, font

SECTION_COLOURS = {
    "groove": (70, 150, 110),
    "break": (80, 120, 230),
    "build": (235, 175, 50),
    "drop": (240, 70, 80),
    None: (90, 90, 104),
}
LABEL_HEIGHT, BAR_HEIGHT = 15, 3  # in pixels
# Wide enough to show a break, and narrow enough that one does not look like the rest.
RANGE_DB = 24


def loudest_db(exposures: Sequence[Exposure]) -> float:
    """Returns the level for the top of the scale, which one bang does not raise."""
    return float(np.percentile([exposure.level_db for exposure in exposures], 97))


def draw_form(exposures: Sequence[Exposure], top_db: float, width: int, height: int) -> Image.Image:
    """Draws the lane of the music, with lines at its phrases and the names of its sections."""
    picture = Image.new("RGB", (width, height), BACKGROUND)
    pen, floor = ImageDraw.Draw(picture), height - LABEL_HEIGHT - BAR_HEIGHT
    firsts = np.arange(width) * len(exposures) // width
    shown = [exposures[first] for first in firsts.tolist()]
    powers = 10 ** (np.array([exposure.level_db for exposure in exposures]) / 10)
    means = np.add.reduceat(powers, firsts) / np.maximum(np.diff(firsts, append=len(powers)), 1)
    shares = np.clip(1 + (10 * np.log10(means) - top_db) / RANGE_DB, 0, 1)
    for x, (exposure, share) in enumerate(zip(shown, shares.tolist(), strict=True)):
        colour = SECTION_COLOURS[exposure.section]
        pen.line([x, floor * (1 - share), x, floor], tuple(each * 3 // 5 for each in colour))
        pen.line([x, floor, x, floor + BAR_HEIGHT - 1], colour)
        if x and exposure.section and exposure.phrase_start != shown[x - 1].phrase_start:
            pen.line([x, 0, x, floor], MUTED)
    pen.line([(x, floor * (1 - exposure.energy)) for x, exposure in enumerate(shown)], BRIGHT)
    left = 0
    for (section, song), run in groupby(shown, lambda exposure: (exposure.section, exposure.song)):
        label, length = section or "no beat", len(list(run))
        if left and song != shown[left - 1].song:
            pen.line([left, 0, left, height], BRIGHT, 2)
            label = f" new song, {label}"
        if pen.textlength(label, font(11)) < length:
            pen.text((left + 1, floor + BAR_HEIGHT), label, SECTION_COLOURS[section], font(11))
        left += length
    return picture
