"""Finds and hides the settings whose field is marked `Mark.SECRET`."""

from collections.abc import Iterator
from functools import cache
from typing import Any, TypeVar, get_args

from msgspec import Struct, structs

from beatlight.redaction import HIDDEN
from beatlight.settings import Mark, marked_keys

Value = TypeVar("Value")


def _keys_in(annotation: Any) -> Iterator[str]:
    """Yields the secret keys of every class of settings that a type mentions."""
    if isinstance(annotation, type) and issubclass(annotation, Struct):
        yield from secret_keys(annotation)
    for inner in get_args(annotation):
        yield from _keys_in(inner)


@cache
def secret_keys(kind: type[Struct]) -> frozenset[str]:
    """Returns the name of every secret key that these settings can have, at any depth."""
    inner = (key for field in structs.fields(kind) for key in _keys_in(field.type))
    return frozenset([*marked_keys(kind, Mark.SECRET), *inner])


def secrets_in(value: object) -> Iterator[str]:
    """Yields the secrets that these settings hold."""
    if isinstance(value, Struct):
        yield from filter(
            None, (getattr(value, key) for key in marked_keys(type(value), Mark.SECRET))
        )
        value = structs.astuple(value)
    if isinstance(value, tuple):
        for each in value:
            yield from secrets_in(each)


def with_secrets_hidden(value: Value) -> Value:
    """Returns the same settings with `HIDDEN` in place of each secret."""
    hidden: Any = value
    if isinstance(value, tuple):
        hidden = tuple(map(with_secrets_hidden, value))
    elif isinstance(value, Struct) and any(secrets_in(value)):
        keys = marked_keys(type(value), Mark.SECRET)
        fields = {
            key: HIDDEN if each and key in keys else with_secrets_hidden(each)
            for key, each in structs.asdict(value).items()
        }
        hidden = structs.replace(value, **fields)
    result: Value = hidden
    return result
