"""The settings that may change while the show runs, and nothing else."""

import json
from typing import Any

import msgspec
from msgspec import structs

from beatlight.config import Config, binding, nodes
from beatlight.config.problem import ConfigProblem
from beatlight.effects.base import EffectSettings
from beatlight.errors import UsageError
from beatlight.tracking import TempoSettings

# Each key, and for a section the keys in it that are open. An effect is open as a whole.
OPEN_KEYS = {
    "effect": (),
    "strip": ("brightness",),
    "tempo": ("min_bpm", "max_bpm"),
    "latency_ms": (),
}


def plain(settings: object) -> Any:
    return msgspec.json.decode(msgspec.json.encode(settings))


def open_settings(config: Config) -> dict[str, Any]:
    values = {key: plain(getattr(config, key)) for key in OPEN_KEYS}
    return {
        key: {each: values[key][each] for each in inner} if inner else values[key]
        for key, inner in OPEN_KEYS.items()
    }


def _refuse_closed_keys(patch: dict[str, Any]) -> None:
    closed = [key for key in patch if key not in OPEN_KEYS]
    allowed = []
    for key, inner in OPEN_KEYS.items():
        allowed += [f"{key}.{each}" for each in inner] or [key]
        if inner and isinstance(patch.get(key), dict):
            closed += [f"{key}.{each}" for each in patch[key] if each not in inner]
    if closed:
        raise UsageError(f"{closed[0][:40]} cannot be changed from here; use {', '.join(allowed)}")


def patched(config: Config, patch: dict[str, Any], spacing: TempoSettings) -> Config:
    """Checks values just as the file's are. Resonators stay as far apart as in `spacing`."""
    _refuse_closed_keys(patch)
    kinds = {field.name: field.type for field in structs.fields(Config)}
    changed = {}
    for key, value in patch.items():
        old = plain(getattr(config, key))
        # Keys that are left out stay as they are, except that naming an effect starts it afresh.
        if isinstance(value, dict) and isinstance(old, dict) and "name" not in value:
            value = old | value
        try:
            node = nodes.compose(json.dumps(value))
            assert node is not None
            changed[key] = binding.bind(node, kinds[key], key)
        except ConfigProblem as problem:
            raise UsageError(str(problem)) from None
    if tempo := changed.get("tempo"):
        changed["tempo"] = spacing.with_range(tempo.min_bpm, tempo.max_bpm)
    return structs.replace(config, **changed)


def changed_keys(old: Config, new: Config, patch: dict[str, Any]) -> set[str]:
    """What `patch` set: "latency_ms", "strip", "tempo", and each "effect.KEY" by itself.

    The page sends the whole effect whichever of its keys was moved, so those are compared.
    """
    keys = set(patch) - {"effect"}
    if new.effect.name != old.effect.name:
        keys.add("effect.name")
    common = keys_in_common(old.effect, new.effect)
    for key, value in structs.asdict(new.effect).items():
        if key not in common or value != getattr(old.effect, key):
            keys.add(f"effect.{key}")
    return keys


def keys_in_common(one: EffectSettings, other: EffectSettings) -> tuple[str, ...]:
    """Those that mean the same in both: two effects' `width` do not."""
    return (type(one) if one.name == other.name else EffectSettings).__struct_fields__


def with_open_settings(config: Config, source: Config) -> Config:
    return structs.replace(
        config,
        effect=source.effect,
        strip=structs.replace(config.strip, brightness=source.strip.brightness),
        tempo=source.tempo,
        latency_ms=source.latency_ms,
    )
