"""Chooses a look: the next effect, or a preset."""

from collections.abc import Sequence
from typing import Any

from beatlight.config import Config
from beatlight.config.presets import MOST_PRESETS, Preset
from beatlight.control.changes import LOOKS, bound
from beatlight.effects import SINGLE_EFFECTS
from beatlight.effects.arranging import EFFECTS
from beatlight.errors import UsageError, printable
from beatlight.settings import plain

# Stepping through them leaves out `off`, which would look like a fault.
EFFECT_NAMES = [kind().name for kind in EFFECTS if kind().name != "off"]
SINGLE_NAMES = [kind().name for kind in SINGLE_EFFECTS if kind().name != "off"]


def changes_by_itself(config: Config) -> bool:
    """Tells whether the effect is one that plays others in turn: a playlist or `auto`."""
    return type(config.effect) not in SINGLE_EFFECTS


def name_after(name: str, names: Sequence[str]) -> str:
    """Returns the next name in the list, going round at its end."""
    return names[(names.index(name) + 1) % len(names) if name in names else 0]


def find_preset(config: Config, name: str) -> Preset:
    """Returns the preset with this name, or raises a `UsageError` that lists the names."""
    for preset in config.presets:
        if preset.is_called(name):
            return preset
    names = [each.name for each in config.presets]
    advice = f"use {', '.join(names)}" if names else "store one first"
    raise UsageError(printable(f'no preset is called "{name[:40]}"; {advice}'))


def patch_for(preset: Preset) -> dict[str, Any]:
    """Returns the change to the live settings that shows this preset."""
    patch = {look: plain(getattr(preset, look)) for look in LOOKS if getattr(preset, look)}
    if preset.brightness is not None:
        patch["strip"] = {"brightness": preset.brightness}
    return patch


def preset_showing(config: Config, latest: str) -> str | None:
    """Returns the name of the preset that matches the look, or None. Of several, `latest` wins."""
    fitting = [
        preset.name
        for preset in config.presets
        if preset.effect in (None, config.effect)
        and preset.idle in (None, config.idle)
        and preset.brightness in (None, config.strip.brightness)
    ]
    return latest if latest in fitting else next(iter(fitting), None)


def preset_of(config: Config, name: str) -> Preset:
    """Makes a preset of the current look. The name is checked as one in the file is."""
    name = bound({"name": " ".join(name.split())}, Preset, "preset").name
    return Preset(
        name=name, effect=config.effect, idle=config.idle, brightness=config.strip.brightness
    )


def with_preset(presets: Sequence[Preset], name: str, new: Preset | None) -> tuple[Preset, ...]:
    """Returns the presets with `new` in place of the one of that name, or else added last.

    If `new` is None, that preset is removed.
    """
    places = [new if each.is_called(name) else each for each in presets]
    kept = tuple(each for each in places + [new] * (new not in places) if each)
    if len(kept) > MOST_PRESETS:
        raise UsageError(f"there are {MOST_PRESETS} presets already; delete one")
    return kept
