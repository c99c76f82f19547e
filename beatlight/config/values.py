"""Reads one value as the type its setting has, and says in words what that type allows."""

import re
from collections.abc import Iterator
from difflib import get_close_matches
from typing import Any

import msgspec
from msgspec import inspect

NULL_WORDS = {"", "~", "null"}
SWITCH_WORDS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


def _alternatives(kind: inspect.Type) -> Iterator[inspect.Type]:
    """Yields each type that a union allows, or else the type itself."""
    if isinstance(kind, inspect.UnionType):
        for member in kind.types:
            yield from _alternatives(member)
    elif isinstance(kind, inspect.Metadata) and "title" not in (kind.extra_json_schema or {}):
        yield from _alternatives(kind.type)
    else:
        yield kind


def folded(word: object) -> str:
    """Returns a choice in its usual spelling, so that `Spectral_Flux` is `spectral-flux`.

    `false` becomes `off`, because that is how YAML tools write `off` back.
    """
    text = re.sub("[_ ]", "-", str(word).strip().casefold())
    return "off" if SWITCH_WORDS.get(text) is False else text


def _readings(text: str, kind: inspect.Type) -> list[object]:
    """Returns the values of this type that the text could mean."""
    if isinstance(kind, inspect.LiteralType):
        return [value for value in kind.values if folded(value) == folded(text)]
    if isinstance(kind, inspect.BoolType):
        return [SWITCH_WORDS.get(text.lower(), text)]
    if isinstance(kind, inspect.IntType | inspect.FloatType):
        try:
            number = float(text)
        except ValueError:
            return []
        return [
            int(number) if number.is_integer() and isinstance(kind, inspect.IntType) else number
        ]
    return [] if isinstance(kind, inspect.NoneType) else [text, text.lower()]


def read_value(text: str, annotation: Any) -> Any:
    """Converts text to the type `annotation`. Raises `ValueError` if that does not allow it."""
    for kind in _alternatives(inspect.type_info(annotation)):
        for reading in _readings(text.strip(), kind):
            try:
                return msgspec.convert(reading, annotation)
            except msgspec.ValidationError:
                continue
    raise ValueError(text)


def allows_null(annotation: Any) -> bool:
    return any(
        isinstance(kind, inspect.NoneType) for kind in _alternatives(inspect.type_info(annotation))
    )


def _in_words(kind: inspect.Type) -> str:
    """Describes one type for an error message."""
    match kind:
        case inspect.Metadata(extra_json_schema={"title": title}):
            return str(title)
        case inspect.LiteralType():
            return ", ".join(map(str, kind.values))
        case inspect.IntType() | inspect.FloatType():
            noun = "a whole number" if isinstance(kind, inspect.IntType) else "a number"
            low = f"above {kind.gt:.10g}" if kind.gt is not None else f"from {kind.ge or 0:.10g}"
            high = f" to below {kind.lt:.10g}" if kind.lt is not None else ""
            return f"{noun} {low}" + (f" to {kind.le:.10g}" if kind.le is not None else high)
        case inspect.BoolType():
            return "true or false"
        case inspect.NoneType():
            return "null"
        case inspect.StrType(max_length=int(most)):
            return f"text of up to {most} characters"
    return "text"


def allowed(annotation: Any) -> str:
    """Says in words what a type allows, such as "a number from 0 to 1 or null"."""
    return " or ".join(map(_in_words, _alternatives(inspect.type_info(annotation))))


def did_you_mean(word: str, choices: list[str]) -> str:
    """Returns a hint that names the nearest choice, or an empty string if none is near."""
    word = word[:100].lower()
    longer = [choice for choice in choices if len(word) > 2 and choice.startswith(word)]
    nearest = get_close_matches(word, choices, 1) or longer
    return f" (did you mean {nearest[0]}?)" if nearest else ""
