"""Draws moving heads: as traces of pan and tilt against time, and as beams in a picture."""

import math
from collections.abc import Sequence

from PIL import Image, ImageDraw, ImageFilter

from beatlight.preview.frames import Beam
from beatlight.preview.style import BACKGROUND, BRIGHT, FAINT, MUTED, font

# In pixels.
TRACES_HEIGHT, LOWEST_TRACE, TALLEST_TRACE = 120, 10, 34
BEAMS_HEIGHT, HEAD_RADIUS, BEAM_BLUR = 170, 7, 3
# In a picture a beam leans this far at a limit of pan, and is this wide.
LEAN, SPREAD = math.radians(50), math.radians(5)
# Its length shows the tilt, from one limit to the other.
SHORTEST_BEAM = 0.45
PAN_COLOUR, TILT_COLOUR = BRIGHT, (235, 175, 50)


def draw_traces(moments: Sequence[Sequence[Beam]], width: int) -> Image.Image:
    """Draws a lane for each head, whose top and bottom are its limits."""
    heads = len(moments[0])
    lane = min(max(TRACES_HEIGHT // heads, LOWEST_TRACE), TALLEST_TRACE)
    picture = Image.new("RGB", (width, lane * heads), BACKGROUND)
    pen = ImageDraw.Draw(picture)
    shown = [moments[x * len(moments) // width] for x in range(width)]
    for head in range(heads):
        middle, reach = (head + 0.5) * lane, lane / 2 - 2
        beams = [moment[head] for moment in shown]
        for x, beam in enumerate(beams):
            pen.line([x, middle - reach, x, middle + reach], tuple(it // 3 for it in beam.colour))
        pen.line([(x, middle - reach * it.tilt) for x, it in enumerate(beams)], TILT_COLOUR)
        pen.line([(x, middle - reach * it.pan) for x, it in enumerate(beams)], PAN_COLOUR)
        corner, name = (2, middle - reach), beams[0].name
        pen.rectangle(pen.textbbox(corner, name, font(10)), BACKGROUND)
        pen.text(corner, name, MUTED, font(10))
    return picture


def draw_beams(beams: Sequence[Beam], width: int) -> Image.Image:
    """Draws the heads in a row, pointing upwards, on black."""
    picture = Image.new("RGB", (width, BEAMS_HEIGHT))
    pen, floor = ImageDraw.Draw(picture, "RGBA"), BEAMS_HEIGHT - 2 * HEAD_RADIUS
    xs = [width * (number + 1) / (len(beams) + 1) for number in range(len(beams))]
    for x, beam in zip(xs, beams, strict=True):
        length = floor * (SHORTEST_BEAM + (1 - SHORTEST_BEAM) * (beam.tilt + 1) / 2)
        edges = (beam.pan * LEAN - SPREAD, beam.pan * LEAN + SPREAD)
        ends = [(x + length * math.sin(it), floor - length * math.cos(it)) for it in edges]
        pen.polygon([(x, floor), *ends], (*beam.colour, 200))
    picture = picture.filter(ImageFilter.GaussianBlur(BEAM_BLUR))
    pen = ImageDraw.Draw(picture)
    for x, beam in zip(xs, beams, strict=True):
        pen.circle((x, floor), HEAD_RADIUS, beam.colour, FAINT, 2)
    return picture
