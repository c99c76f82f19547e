"""Completes settings that have shapes: reads their maps, and works out the strip's length."""

import os
from pathlib import Path
from typing import Any

import numpy as np
from msgspec import structs

from beatlight.config import text
from beatlight.effects.arranging.layout import SegmentSettings
from beatlight.errors import printable
from beatlight.lights import StripSettings
from beatlight.lights.maps import MapError, map_points
from beatlight.lights.segments import leds_needed
from beatlight.lights.settings import MOST_LEDS
from beatlight.lights.shapes import Points
from beatlight.settings import SettingError

# The most LEDs there can be, with three long numbers each on lines of their own.
MOST_MAP_BYTES = 4_000_000


class MappedSegment(SegmentSettings, frozen=True, kw_only=True):
    """A segment with what its map said, so that nothing after this needs the file."""

    map_points: bytes  # unlike an array, these compare and hash as settings must

    def shaped_leds(self) -> int:
        return len(np.frombuffer(self.map_points)) // 2

    def points(self) -> Points:
        return np.frombuffer(self.map_points).reshape(-1, 2)


def _map_text(path: Path) -> str:
    try:
        if path.exists() and not path.is_file():  # a pipe would be waited on for ever
            raise MapError("is not a file; name the map itself")
        with path.open("rb") as file:
            data = file.read(MOST_MAP_BYTES + 1)
    except (OSError, UnicodeError) as error:
        mend = "name a file that can be read, from the folder of the settings"
        raise MapError(f"cannot be read ({getattr(error, 'strerror', error)}); {mend}") from None
    if len(data) > MOST_MAP_BYTES:
        raise MapError(f"is larger than {MOST_MAP_BYTES // 10**6} MB; check the name")
    return text.decode(data)


def _with_map(segment: SegmentSettings, folder: Path) -> SegmentSettings:
    if segment.map is None:
        return segment
    path = folder / os.path.expanduser(segment.map.replace("\0", ""))
    try:
        points = map_points(_map_text(path), segment.width)
    except MapError as error:
        raise SettingError("map", f"{printable(path)} {error}") from None
    return MappedSegment(**structs.asdict(segment), map_points=points.tobytes())


def with_shapes(sections: dict[str, Any], folder: Path, has_length: bool) -> dict[str, Any]:
    """Takes and gives the arguments of `Config`. Raises `SettingError`."""
    segments, leds = list(sections.get("segments", ())), 0
    if all(segment.is_strip for segment in segments):
        return sections
    for index, segment in enumerate(segments):
        try:
            segments[index] = _with_map(segment, folder)
        except SettingError as error:
            raise SettingError(f"segments[{index}].{error.key}", error.problem) from None
        if (leds := leds + segments[index].shaped_leds()) > MOST_LEDS:
            raise SettingError(f"segments[{index}]", f"makes {leds} LEDs; use up to {MOST_LEDS}")
    strip = sections.get("strip", StripSettings())
    if not has_length and (needed := leds_needed(segments)):
        keys: dict[str, Any] = {"leds": min(needed, MOST_LEDS)}
        try:
            strip = StripSettings(**structs.asdict(strip) | keys)
        except SettingError as error:
            raise SettingError(f"strip.{error.key}", error.problem) from None
    return sections | {"segments": tuple(segments), "strip": strip}
