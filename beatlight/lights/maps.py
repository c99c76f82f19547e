"""Reads the positions of LEDs from the text of a Pixelblaze map or a WLED ledmap."""

import json
import re
from typing import Any

import numpy as np

from beatlight.lights.settings import MOST_LEDS
from beatlight.lights.shapes import Points

# Far beyond any unit, and small enough that distances cannot overflow.
LARGEST_COORDINATE = 1e12
EXAMPLES = 'use [[x, y], ...] or {"width": 16, "map": [...]}'
# Pixelblaze's editor takes JavaScript, so its maps may have these, which JSON may not.
COMMENT, LAST_COMMA = re.compile(r"//[^\n]*"), re.compile(r",(?=\s*[\]}])")


class MapError(ValueError):
    """What is wrong with a map, then the mend."""


def _parsed(text: str) -> Any:
    if re.search(r"^[ \t]*function\b", text, re.MULTILINE):
        raise MapError("is a program; run it, and save the list that it returns")
    try:
        try:
            return json.loads(text)
        except json.JSONDecodeError:
            return json.loads(LAST_COMMA.sub("", COMMENT.sub("", text)))
    except json.JSONDecodeError as error:
        raise MapError(f"is not JSON at its line {error.lineno}; {EXAMPLES}") from None
    except (ValueError, RecursionError):  # a number thousands of digits long, or endless brackets
        raise MapError(f"is not a map; {EXAMPLES}") from None


def _is_coordinate(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) <= LARGEST_COORDINATE


def _from_pixelblaze(entries: list[Any]) -> Points:
    """A position for each LED in turn. Depth is left out, as if seen from the front."""
    if not 1 <= len(entries) <= MOST_LEDS:
        raise MapError(f"has {len(entries)} LEDs; use 1 to {MOST_LEDS}")
    for led, entry in enumerate(entries):
        if not (isinstance(entry, list) and 0 < len(entry) < 4 and all(map(_is_coordinate, entry))):
            raise MapError(f"has no position for LED {led}; write it as two numbers, [x, y]")
    return np.array([[*entry, 0][:2] for entry in entries], float)


def _from_wled(ledmap: dict[str, Any], width: int | None) -> Points:
    """An LED for each position in turn, row by row, and -1 where there is none."""
    leds = ledmap["map"]
    for entry, led in enumerate(leds):
        if type(led) is not int or not -1 <= led < MOST_LEDS:
            mend = f"use a whole number from 0 to {MOST_LEDS - 1}, or -1 for a gap"
            raise MapError(f"has no LED's number at entry {entry}; {mend}")
    if max(leds, default=-1) < 0:
        raise MapError('names no LED; list their numbers under "map"')
    for side in "width", "height":
        if type(size := ledmap.get(side, 1)) is not int or not 1 <= size <= MOST_LEDS:
            raise MapError(f'has a "{side}" that is not allowed; use 1 to {MOST_LEDS}')
    width = width or ledmap.get("width") or -(-len(leds) // ledmap.get("height", 1))
    numbers = np.array(leds)
    used = np.flatnonzero(numbers >= 0)
    points = np.full((numbers.max() + 1, 2), np.nan)
    points[numbers[used]] = np.column_stack([used % width, used // width])
    return points


def map_points(text: str, width: int | None = None) -> Points:
    """An LED that the map leaves out is at NaN. `width` is for a ledmap that states none."""
    content = _parsed(text)
    if isinstance(content, dict) and isinstance(content.get("map"), list):
        return _from_wled(content, width)
    if not isinstance(content, list):
        raise MapError(f"is not a map; {EXAMPLES}")
    if width:
        raise MapError("gives every position itself; take the segment's width away")
    return _from_pixelblaze(content)
