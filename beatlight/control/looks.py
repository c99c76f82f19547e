"""Choosing a look: the next effect, or a preset."""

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
EFFECT_NAMES = [name for kind in EFFECTS if (name := kind().name) != "off"]
SINGLE_NAMES = [name for kind in SINGLE_EFFECTS if (name := kind().name) != "off"]


def changes_by_itself(config: Config) -> bool:
    return type(config.effect) not in SINGLE_EFFECTS


def name_after(name: str, names: Sequence[str]) -> str:
    return names[(names.index(name) + 1) % len(names) if name in names else 0]


def find_preset(config: Config, name: str) -> Preset:
    if preset := next((each for each in config.presets if each.is_called(name)), None):
        return preset
    names = [each.name for each in config.presets]
    mend = f"use {', '.join(names)}" if names else "store one first"
    raise UsageError(printable(f'no preset is called "{name[:40]}"; {mend}'))


def patch_for(preset: Preset) -> dict[str, Any]:
    patch = {look: plain(effect) for look in LOOKS if (effect := getattr(preset, look))}
    if preset.brightness is not None:
        patch["strip"] = {"brightness": preset.brightness}
    return patch


def preset_showing(config: Config, latest: str) -> str | None:
    """Several may fit, and then the one that was chosen last is meant."""
    fitting = [
        preset.name
        for preset in config.presets
        if preset.effect in (None, config.effect)
        and preset.idle in (None, config.idle)
        and preset.brightness in (None, config.strip.brightness)
    ]
    return latest if latest in fitting else next(iter(fitting), None)


def preset_of(config: Config, name: str) -> Preset:
    """The look that `config` has. The name is checked as one in the file is."""
    name = bound({"name": " ".join(name.split())}, Preset, "preset").name
    return Preset(
        name=name, effect=config.effect, idle=config.idle, brightness=config.strip.brightness
    )


def with_preset(presets: Sequence[Preset], name: str, new: Preset | None) -> tuple[Preset, ...]:
    """`new` takes the place of the one with that name, or comes last. None removes it."""
    places = [new if each.is_called(name) else each for each in presets]
    kept = tuple(each for each in places + [new] * (new not in places) if each)
    if len(kept) > MOST_PRESETS:
        raise UsageError(f"there are {MOST_PRESETS} presets already; delete one")
    return kept
