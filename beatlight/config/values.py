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
    if isinstance(kind, inspect.UnionType):
        for member in kind.types:
            yield from _alternatives(member)
    elif isinstance(kind, inspect.Metadata) and "title" not in (kind.extra_json_schema or {}):
        yield from _alternatives(kind.type)
    else:
        yield kind


def folded(word: object) -> str:
    """`Spectral_Flux` is `spectral-flux`, and `false` is how YAML tools write `off` back."""
    text = re.sub("[_ ]", "-", str(word).strip().casefold())
    return "off" if SWITCH_WORDS.get(text) is False else text


def _readings(text: str, kind: inspect.Type) -> list[object]:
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
    """Raises `ValueError` if no reading of the text is allowed."""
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
    return " or ".join(map(_in_words, _alternatives(inspect.type_info(annotation))))


def did_you_mean(word: str, choices: list[str]) -> str:
    word = word[:100].lower()
    longer = [choice for choice in choices if len(word) > 2 and choice.startswith(word)]
    nearest = get_close_matches(word, choices, 1) or longer
    return f" (did you mean {nearest[0]}?)" if nearest else ""
