"""Reads the positions of LEDs from the text of a Pixelblaze map or a WLED ledmap."""

import json
import math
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
    """A map cannot be used. The message says what is wrong with it, and then what to do."""


def _parsed(text: str) -> Any:
    """Parses a map's JSON, and forgives comments and trailing commas."""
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


def _number(value: Any) -> float | None:
    """Returns the value as a number, or None. Spreadsheets and converters put numbers in quotes."""
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        return None
    try:
        number = float(value)
    except (ValueError, OverflowError):
        return None
    return number if abs(number) <= LARGEST_COORDINATE else None


def _whole_number(value: Any, least: int, most: int) -> int | None:
    """Returns the value as a whole number in this range, or None. It may be written as 3.0."""
    number = _number(value)
    if number is None or not number.is_integer() or not least <= number <= most:
        return None
    return int(number)


def _from_pixelblaze(entries: list[Any]) -> Points:
    """Reads a position for each LED in turn. Depth is left out, as if seen from the front."""
    if not 1 <= len(entries) <= MOST_LEDS:
        raise MapError(f"has {len(entries)} LEDs; use 1 to {MOST_LEDS}")
    points = []
    for led, entry in enumerate(entries):
        position = [_number(each) for each in entry] if isinstance(entry, list) else []
        if not 1 <= len(position) <= 3 or None in position:
            raise MapError(f"has no position for LED {led}; write it as two numbers, [x, y]")
        points.append([*position, 0][:2])
    return np.array(points, float)


def _side(ledmap: dict[str, Any], side: str) -> int | None:
    """Returns a ledmap's width or height, or None if it states none."""
    if side not in ledmap:
        return None
    size = _whole_number(ledmap[side], 1, MOST_LEDS)
    if size is None:
        raise MapError(f'has a "{side}" that is not allowed; use 1 to {MOST_LEDS}')
    return size


def _from_wled(ledmap: dict[str, Any], width: int | None) -> Points:
    """Reads an LED for each position in turn, row by row, with -1 where there is none."""
    leds = []
    for entry, value in enumerate(ledmap["map"]):
        led = _whole_number(value, -1, MOST_LEDS - 1)
        if led is None:
            advice = f"use a whole number from 0 to {MOST_LEDS - 1}, or -1 for a gap"
            raise MapError(f"has no LED's number at entry {entry}; {advice}")
        leds.append(led)
    if max(leds, default=-1) < 0:
        raise MapError('names no LED; list their numbers under "map"')
    own_width, height = _side(ledmap, "width"), _side(ledmap, "height")
    width = width or own_width or math.ceil(len(leds) / (height or 1))
    numbers = np.array(leds)
    used = np.flatnonzero(numbers >= 0)
    points = np.full((numbers.max() + 1, 2), np.nan)
    points[numbers[used]] = np.column_stack([used % width, used // width])
    return points


def map_points(text: str, width: int | None = None) -> Points:
    """Returns where each LED of a map is, with NaN for one that it leaves out.

    `width` is for a ledmap that states none.
    """
    content = _parsed(text)
    if isinstance(content, dict) and isinstance(content.get("map"), list):
        return _from_wled(content, width)
    if not isinstance(content, list):
        raise MapError(f"is not a map; {EXAMPLES}")
    if width:
        raise MapError("gives every position itself; take the segment's width away")
    return _from_pixelblaze(content)
