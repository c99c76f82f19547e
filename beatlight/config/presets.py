"""Declares the `presets` section of the settings."""

from collections.abc import Sequence
from typing import Annotated

from msgspec import Meta

from beatlight.effects.arranging import AnyEffectSettings, AnyIdleSettings
from beatlight.settings import Name, SettingError, Settings, comparable

MOST_PRESETS = 32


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
        """Tells whether the preset has this name, in any case."""
        return comparable(self.name) == comparable(name)


def refuse_repeated_names(presets: Sequence[Preset]) -> None:
    for index, preset in enumerate(presets):
        if any(earlier.is_called(preset.name) for earlier in presets[:index]):
            raise SettingError(f"presets[{index}].name", "another preset has it; rename one")
