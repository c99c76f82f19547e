"""The `presets` section of the settings."""

import unicodedata
from collections.abc import Sequence
from typing import Annotated

from msgspec import Meta

from beatlight.effects.arranging import AnyEffectSettings, AnyIdleSettings
from beatlight.settings import SettingError, Settings

MOST_PRESETS = 32

Name = Annotated[
    str,
    Meta(
        pattern=r"^[^\x00-\x1f\x7f-\x9f\xa0\u2028\u2029\ufeff]{1,40}\Z",
        title="1 to 40 characters on one line",
    ),
]


def comparable(name: str) -> str:
    """Case does not count, nor whether an accent is stored with its letter or after it."""
    return unicodedata.normalize("NFC", name.strip().casefold())


class Preset(Settings, frozen=True, kw_only=True):
    """A look with a name. What it leaves out stays as it is."""

    name: Name
    effect: AnyEffectSettings | None = None
    idle: AnyIdleSettings | None = None
    brightness: Annotated[float, Meta(ge=0, le=1)] | None = None

    def __post_init__(self) -> None:
        if self.is_called("none"):
            raise SettingError("name", 'to Home Assistant "none" means no preset; use another')

    def is_called(self, name: str) -> bool:
        return comparable(self.name) == comparable(name)


def refuse_repeated_names(presets: Sequence[Preset]) -> None:
    for index, preset in enumerate(presets):
        if any(earlier.is_called(preset.name) for earlier in presets[:index]):
            raise SettingError(f"presets[{index}].name", "another preset has it; rename one")
