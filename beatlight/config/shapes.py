"""Completes settings that have shapes: reads their maps, and works out the strip's length."""

from pathlib import Path
from typing import Any, TypeVar

from msgspec import structs

from beatlight.config import text
from beatlight.errors import printable
from beatlight.lights import StripSettings
from beatlight.lights.maps import MapError, map_points
from beatlight.lights.segments import ShapeKeys, leds_needed
from beatlight.lights.settings import MOST_LEDS
from beatlight.settings import SettingError

# The most LEDs there can be, with three long numbers each on lines of their own.
MOST_MAP_BYTES = 4_000_000


Shaped = TypeVar("Shaped", bound=ShapeKeys)


def _with_map(shaped: Shaped, folder: Path, key: str) -> Shaped:
    """Returns a segment or a light with what its map says, so that nothing later needs the file."""
    if shaped.map is None:
        return shaped
    path = text.named_path(folder, shaped.map)
    try:
        points = map_points(text.read_named_file(path, MOST_MAP_BYTES, "map"), shaped.width)
        keys: dict[str, Any] = {"map_points": points.tobytes()}
        return type(shaped)(**structs.asdict(shaped) | keys)
    except (MapError, text.UnreadableError) as error:
        raise SettingError(f"{key}.map", f"{printable(path)} {error}") from None
    except SettingError as error:
        raise SettingError(f"{key}.{error.key}", error.problem) from None


def with_shapes(sections: dict[str, Any], folder: Path, has_length: bool) -> dict[str, Any]:
    """Reads the maps into the arguments of `Config`, and returns those. Raises `SettingError`."""
    lights = enumerate(sections.get("lights", ()))
    sections = sections | {
        "lights": tuple(_with_map(light, folder, f"lights[{index}]") for index, light in lights)
    }
    segments, leds = list(sections.get("segments", ())), 0
    if all(segment.is_strip for segment in segments):
        return sections
    for index, segment in enumerate(segments):
        segments[index] = _with_map(segment, folder, f"segments[{index}]")
        leds += segments[index].shaped_leds()
        if leds > MOST_LEDS:
            raise SettingError(f"segments[{index}]", f"makes {leds} LEDs; use up to {MOST_LEDS}")
    strip = sections.get("strip", StripSettings())
    needed = leds_needed(segments)
    if needed and not has_length:
        keys: dict[str, Any] = {"leds": min(needed, MOST_LEDS)}
        try:
            strip = StripSettings(**structs.asdict(strip) | keys)
        except SettingError as error:
            raise SettingError(f"strip.{error.key}", error.problem) from None
    return sections | {"segments": tuple(segments), "strip": strip}
