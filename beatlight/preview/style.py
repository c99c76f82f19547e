"""Holds the colours and the font that the pictures share."""

from functools import cache

from PIL import ImageFont

BACKGROUND, FAINT, MUTED, BRIGHT = (14, 14, 20), (52, 52, 66), (150, 150, 168), (240, 240, 248)


@cache
def font(size: int) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    return ImageFont.load_default(size)
