"""Turns settings back into the plain values that a file would hold."""

from collections.abc import Iterator
from typing import Any

from msgspec import Struct, structs

from beatlight.outputs.base import OutputSettings
from beatlight.settings import Mark, marked_keys

# Every light has some two dozen keys, which would bury the few that its type adds.
SHOWN_ONLY_IF_SET = set(OutputSettings.__struct_fields__) - {"start", "leds"}


def _fields(settings: Struct) -> Iterator[tuple[structs.FieldInfo, Any]]:
    """Yields each field that a file can hold, with its value."""
    derived = marked_keys(type(settings), Mark.DERIVED)
    for field in structs.fields(settings):
        if field.name not in derived:
            yield field, getattr(settings, field.name)


def _tag(settings: Struct) -> dict[str, Any]:
    """Returns the key that says which kind of section this is, such as `{"type": "wled"}`."""
    config = settings.__struct_config__
    return {config.tag_field: config.tag} if config.tag_field else {}


def in_full(value: Any) -> Any:
    """Returns settings with their defaults written out."""
    if isinstance(value, Struct):
        unshown = SHOWN_ONLY_IF_SET if isinstance(value, OutputSettings) else ()
        return _tag(value) | {
            field.encode_name: in_full(each)
            for field, each in _fields(value)
            if field.name not in unshown or each != field.default
        }
    return list(map(in_full, value)) if isinstance(value, tuple) else value


def in_brief(value: Any) -> Any:
    """Returns settings as a person writes them: no defaults, and a bare name if that will do."""
    if isinstance(value, Struct):
        own = {it.encode_name: in_brief(each) for it, each in _fields(value) if each != it.default}
        first = {key: own[key] for key in ("name", "host") if key in own}
        return _tag(value) | first | own if own else value.__struct_config__.tag or {}
    if isinstance(value, tuple):
        return list(map(in_brief, value))
    return int(value) if isinstance(value, float) and value.is_integer() else value
