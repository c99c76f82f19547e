"""Defines the base class of every part's settings, and the marks that a field can carry."""

import unicodedata
from collections.abc import Collection
from enum import Enum, auto
from functools import cache
from typing import Annotated, Any, ClassVar

import msgspec
from msgspec import Meta, Struct, structs

Name = Annotated[
    str,
    Meta(
        pattern=r"^[^\x00-\x1f\x7f-\x9f\xa0\u2028\u2029\ufeff]{1,40}\Z",
        title="1 to 40 characters on one line",
    ),
]


def comparable(name: str) -> str:
    """Returns a name in a form in which neither case nor the way accents are stored counts."""
    return unicodedata.normalize("NFC", name.strip().casefold())


class Settings(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """The base of every section of the settings.

    Fields carry their limits and description in `Annotated[..., Meta(...)]`.
    """

    ignores_unknown_keys: ClassVar[bool] = False


class OneOf:
    """Names the kinds that a field may hold, as in `Annotated[Base, OneOf(TABLE)]`.

    Unlike a union, it takes in what plug-ins add to the table later.
    """

    def __init__(self, kinds: Collection[type[Struct]]) -> None:
        self.kinds = kinds


class Mark(Enum):
    """Something that holds for one field. It is written as `Annotated[int, Mark.LIVE]`."""

    LIVE = auto()  # the page, the keys and Home Assistant may change it while the show runs
    SECRET = auto()  # it is never logged, printed or served
    DERIVED = auto()  # it is worked out at load, and is no key of the file


@cache
def marked_keys(kind: type[Struct], mark: Mark) -> tuple[str, ...]:
    """Returns the keys that carry this mark, as they are spelt in the file."""
    return tuple(
        field.encode_name
        for field in structs.fields(kind)
        if mark in getattr(field.type, "__metadata__", ())
    )


def plain(settings: object) -> Any:
    """Returns settings as the dictionaries, lists and values that JSON has."""
    return msgspec.json.decode(msgspec.json.encode(settings))


class SettingError(ValueError):
    """Blames one key for breaking a rule that spans several. `__post_init__` raises it."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(f"{key}: {problem}")
        self.key, self.problem = key, problem
