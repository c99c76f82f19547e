"""The base of every part's settings."""

from msgspec import Struct


class Settings(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """Fields carry their limits and description in `Annotated[..., Meta(...)]`."""


class SettingError(ValueError):
    """Raised in `__post_init__` by a rule that spans several keys, to blame one of them."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(f"{key}: {problem}")
        self.key, self.problem = key, problem
