"""The settings that may change while the show runs, and nothing else."""

import json
from typing import Any

import msgspec
from msgspec import structs

from beatlight.config import Config, binding, nodes
from beatlight.config.problem import ConfigProblem
from beatlight.effects.base import EffectSettings
from beatlight.errors import UsageError
from beatlight.settings import SettingError
from beatlight.tracking import TempoSettings

# Each key, and for a section the keys in it that are open. An effect is open as a whole.
OPEN_KEYS = {
    "effect": (),
    "idle": (),
    "audio": ("device",),
    "strip": ("brightness", "leds", "order"),
    "tempo": ("min_bpm", "max_bpm"),
    "latency_ms": (),
}
LOOKS = ("effect", "idle")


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
        if inner and key in patch and not isinstance(patch[key], dict):
            raise UsageError(f"{key}: use an object with {', '.join(inner)}")
        if inner and key in patch:
            closed += [f"{key}.{each}" for each in patch[key] if each not in inner]
    if closed:
        raise UsageError(f"{closed[0][:40]} cannot be changed from here; use {', '.join(allowed)}")


def bound(value: object, kind: Any, key: str) -> Any:
    """Checks a value just as the file's are."""
    try:
        node = nodes.compose(json.dumps(value))
        assert node is not None
        return binding.bind(node, kind, key)
    except ConfigProblem as problem:
        raise UsageError(str(problem)) from None


def patched(config: Config, patch: dict[str, Any], spacing: TempoSettings) -> Config:
    """Resonators stay as far apart as in `spacing`."""
    _refuse_closed_keys(patch)
    kinds = {field.name: field.type for field in structs.fields(Config)}
    changed = {}
    for key, value in patch.items():
        old = plain(getattr(config, key))
        # Keys that are left out stay as they are, except that naming an effect starts it afresh.
        if isinstance(value, dict) and isinstance(old, dict) and "name" not in value:
            value = old | value
        changed[key] = bound(value, kinds[key], key)
    if tempo := changed.get("tempo"):
        changed["tempo"] = spacing.with_range(tempo.min_bpm, tempo.max_bpm)
    return checked(config, **changed)


def checked(config: Config, **changed: Any) -> Config:
    """As `structs.replace`, but with the rules that span several sections."""
    try:
        return Config(**structs.asdict(config) | changed)
    except SettingError as error:
        raise UsageError(str(error)) from None


def changed_keys(old: Config, new: Config, patch: dict[str, Any]) -> set[str]:
    """What `patch` set: "latency_ms", "tempo", and keys such as "strip.leds" and "effect.width".

    The page sends a whole effect whichever of its keys was moved, so those are compared.
    """
    keys = patch.keys() & {"latency_ms", "tempo"}
    for section in "audio", "strip":
        keys |= {f"{section}.{key}" for key in patch.get(section, ())}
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
    """Those that mean the same in both: two effects' `width` do not."""
    return (type(one) if one.name == other.name else EffectSettings).__struct_fields__


def with_open_settings(config: Config, source: Config) -> Config:
    """Those of `source` on top of `config`, as far as they fit its outputs and segments."""
    sections = {key: getattr(source, key) for key in (*LOOKS, "tempo", "latency_ms")}
    config = structs.replace(
        config,
        audio=structs.replace(config.audio, device=source.audio.device),
        strip=structs.replace(config.strip, brightness=source.strip.brightness),
        **sections,
    )
    if (config.outputs, config.segments) != (source.outputs, source.segments):
        return config
    return structs.replace(config, strip=source.strip)
