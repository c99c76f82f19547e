"""Checks and applies changes to the live settings: those that may change while the show runs."""

import json
from functools import partial
from typing import Any

from msgspec import Struct, structs

from beatlight.config import Config, binding, nodes
from beatlight.config.problem import ConfigProblem
from beatlight.effects.base import EffectSettings
from beatlight.errors import UsageError
from beatlight.settings import Mark, SettingError, marked_keys, plain
from beatlight.tracking import TempoSettings
from beatlight.tracking.settings import MOST_RESONATORS

# Each key that is marked live, and each section with those of its keys that are.
OPEN_KEYS: dict[str, tuple[str, ...]] = dict.fromkeys(marked_keys(Config, Mark.LIVE), ()) | {
    field.name: keys
    for field in structs.fields(Config)
    if isinstance(field.default, Struct) and (keys := marked_keys(type(field.default), Mark.LIVE))
}
LOOKS = ("effect", "idle")


def open_settings(config: Config) -> dict[str, Any]:
    """Returns the values of the live settings."""
    values = {key: plain(getattr(config, key)) for key in OPEN_KEYS}
    return {
        key: {each: values[key][each] for each in inner} if inner else values[key]
        for key, inner in OPEN_KEYS.items()
    }


def _refuse_closed_keys(patch: dict[str, Any]) -> None:
    """Raises `UsageError` if the patch has a key that cannot change while the show runs."""
    closed = [key for key in patch if key not in OPEN_KEYS]
    allowed = []
    for key, inner in OPEN_KEYS.items():
        allowed += [f"{key}.{each}" for each in inner] or [key]
        if inner and key in patch and not isinstance(patch[key], dict):
            raise UsageError(f"{key}: use an object with {', '.join(inner)}")
        if inner and key in patch:
            closed += [f"{key}.{each}" for each in patch[key] if each not in inner]
    if closed:
        raise UsageError(f"{closed[0][:40]} cannot be changed from here; use {', '.join(allowed)}")


def bound(value: object, kind: Any, key: str) -> Any:
    """Converts a JSON value to the type `kind`, checking it as the file's values are."""
    try:
        node = nodes.compose(json.dumps(value))
        assert node is not None
        return binding.bind(node, kind, key)
    except ConfigProblem as problem:
        raise UsageError(str(problem)) from None


def patched(config: Config, patch: dict[str, Any], spacing: TempoSettings) -> Config:
    """Returns the settings with a patch applied. `spacing` is the tempo section of the file."""
    _refuse_closed_keys(patch)
    kinds = {field.name: field.type for field in structs.fields(Config)}
    changed = {}
    for key, value in patch.items():
        old = plain(getattr(config, key))
        # Keys that are left out stay as they are, except that naming an effect starts it afresh.
        if isinstance(value, dict) and isinstance(old, dict) and "name" not in value:
            value = old | value
        if key == "tempo":  # the old number may be too few for a wider range, and is replaced below
            value["resonators"] = MOST_RESONATORS
        changed[key] = bound(value, kinds[key], key)
    tempo = changed.get("tempo")
    if tempo:
        is_limited = config.tempo.outside == "idle"  # as by --bpm
        ranged = spacing.limited_to if is_limited else partial(with_range, spacing)
        changed["tempo"] = ranged(tempo.min_bpm, tempo.max_bpm)
    return checked(config, **changed)


def with_range(tempo: TempoSettings, min_bpm: float, max_bpm: float) -> TempoSettings:
    """Returns the tempo section with another range. A wider one loses no song that was followed."""
    ranged = tempo.with_range(min_bpm, max_bpm)
    is_wider = min_bpm <= tempo.min_bpm and tempo.max_bpm <= max_bpm
    if is_wider and tempo.follows_outside and not ranged.follows_outside:
        return structs.replace(ranged, outside="follow")
    return ranged


def checked(config: Config, **changed: Any) -> Config:
    """Returns the settings with these sections replaced. Raises `UsageError` if they clash."""
    try:
        return Config(**structs.asdict(config) | changed)
    except SettingError as error:
        raise UsageError(str(error)) from None


def changed_keys(old: Config, new: Config, patch: dict[str, Any]) -> set[str]:
    """Returns the keys that `patch` set, such as "latency_ms", "strip.leds" and "effect.width".

    The page sends a whole effect whichever of its keys was moved, so those are compared.
    """
    keys = set()
    for name in patch.keys() - set(LOOKS):
        keys |= {f"{name}.{key}" for key in patch[name]} if OPEN_KEYS[name] else {name}
    for look in LOOKS:
        before, after = getattr(old, look), getattr(new, look)
        if after.name != before.name:
            keys.add(f"{look}.name")
        common = keys_in_common(before, after)
        for key, value in structs.asdict(after).items():
            if key not in common or value != getattr(before, key):
                keys.add(f"{look}.{key}")
    return keys


def keys_in_common(one: EffectSettings, other: EffectSettings) -> tuple[str, ...]:
    """Returns the keys that mean the same in both effects. Two effects' `width` do not."""
    return (type(one) if one.name == other.name else EffectSettings).__struct_fields__
