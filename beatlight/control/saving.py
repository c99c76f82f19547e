"""Writes what was changed live into the user's own settings file."""

import glob
import os
import stat
import tempfile
from collections.abc import Collection, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml
from msgspec import structs

from beatlight.config import Config, dump_config, files, parse_config, text
from beatlight.config.passwords import HIDDEN, without_passwords
from beatlight.config.presets import Preset
from beatlight.config.problem import ConfigProblem
from beatlight.control.changes import LOOKS, checked, keys_in_common, plain
from beatlight.control.looks import with_preset
from beatlight.control.yaml_text import YamlText
from beatlight.effects.base import EffectSettings
from beatlight.errors import BeatlightError, UsageError
from beatlight.settings import SettingError


def _brief(value: Any) -> Any:
    """As a person would write it: no defaults, and a bare name where that says it all."""
    if isinstance(value, EffectSettings):
        usual = structs.asdict(type(value)())
        own = {
            key: _brief(each) for key, each in structs.asdict(value).items() if each != usual[key]
        }
        return {"name": value.name, **own} if own else value.name
    if isinstance(value, Preset):
        given = structs.asdict(value).items()
        return {key: _brief(each) for key, each in given if each is not None}
    if isinstance(value, tuple):
        return [_brief(each) for each in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _set_effect(document: YamlText, look: str, old: EffectSettings, new: EffectSettings) -> None:
    written = document.block_keys(look)
    if written is None:
        document.set([look], _brief(new))
        return
    if new.name != old.name:
        document.set([look, "name"], new.name)
    for key in set(written) - {"name", *new.__struct_fields__}:
        document.comment_out(look, key)
    for key, value in structs.asdict(new).items():
        if value != getattr(old if key in written else type(new)(), key):
            document.set([look, key], _brief(value))


def _set_presets(document: YamlText, old: Sequence[Preset], new: Sequence[Preset]) -> None:
    if not document.can_list_by_line("presets"):
        document.set(["presets"], _brief(new))
        return
    waiting = list(new)
    for index, before in reversed(list(enumerate(old))):
        after = next((each for each in new if each.is_called(before.name)), None)
        if after is None:
            document.remove_item("presets", index)
            continue
        waiting.remove(after)
        if after != before:
            document.set_item("presets", index, _brief(after))
    for preset in waiting:
        document.add_item("presets", _brief(preset))


def _edit(document: YamlText, old: Config, new: Config) -> None:
    if new.presets != old.presets:
        _set_presets(document, old.presets, new.presets)
    for look in LOOKS:
        if getattr(new, look) != getattr(old, look):
            _set_effect(document, look, getattr(old, look), getattr(new, look))
    for section in "audio", "strip", "tempo":
        before, after = plain(getattr(old, section)), plain(getattr(new, section))
        if after != before and document.is_alias(section):
            document.set([section], after)
            continue
        for key, value in after.items():
            if value != before[key]:
                document.set([section, key], _brief(value))
    if new.latency_ms != old.latency_ms:
        document.set(["latency_ms"], _brief(new.latency_ms))


def _effect_with_changes(
    saved: EffectSettings, running: EffectSettings, changed: Collection[str]
) -> EffectSettings:
    if not changed:
        return saved
    kept = [key for key in keys_in_common(saved, running) if key not in changed]
    return structs.replace(running, **{key: getattr(saved, key) for key in kept})


def _presets_with_changes(saved: Config, running: Config, names: list[str]) -> tuple[Preset, ...]:
    presets = saved.presets
    for name in names:
        if not any(preset.is_called(name) for preset in running.presets):
            presets = with_preset(presets, name, None)
    for preset in running.presets:
        if any(map(preset.is_called, names)):
            presets = with_preset(presets, preset.name, preset)
    return presets


def _with_changes(saved: Config, running: Config, changed: Collection[str]) -> Config:
    def keys_in(section: str) -> list[str]:
        return [key.partition(".")[2] for key in changed if key.startswith(f"{section}.")]

    sections: dict[str, Any] = {
        look: _effect_with_changes(getattr(saved, look), getattr(running, look), keys_in(look))
        for look in LOOKS
    }
    if "tempo" in changed:
        sections["tempo"] = saved.tempo.with_range(running.tempo.min_bpm, running.tempo.max_bpm)
    if "latency_ms" in changed:
        sections["latency_ms"] = running.latency_ms
    try:
        sections["presets"] = _presets_with_changes(saved, running, keys_in("presets"))
        for name in "audio", "strip":
            values = {key: getattr(getattr(running, name), key) for key in keys_in(name)}
            sections[name] = structs.replace(getattr(saved, name), **values)
        return checked(saved, **sections)
    except (SettingError, UsageError) as error:
        raise BeatlightError(f"the file would not load with this change: {error}") from None


def _read(path: Path) -> tuple[bytes, Config]:
    if not os.path.exists(path):
        return b"", Config()
    try:
        config = files.load_config(path)
        return path.read_bytes(), config
    except (UsageError, OSError) as error:
        raise BeatlightError(f"the file is left as it is: {error}") from None


def updated_file(path: Path, running: Config, changed: Collection[str]) -> bytes:
    """The file's own bytes, with the running values of the keys in `changed`."""
    data, saved = _read(path)
    wanted, encoding = _with_changes(saved, running, changed), text.encoding_of(data)
    has_aliases = False
    with suppress(UsageError, ConfigProblem, UnicodeError, yaml.YAMLError):
        document = YamlText(data.decode(encoding, "surrogateescape"), encoding.startswith("utf"))
        has_aliases = document.has_aliases()
        _edit(document, saved, wanted)
        updated = document.text.encode(encoding, "surrogateescape")
        if parse_config(text.decode(updated), path) == wanted:  # and so nothing else has changed
            return updated
    if has_aliases:
        raise BeatlightError(
            f"{path} cannot take this change without changing other settings; "
            "write out in full what its anchors (&) share"
        )
    raise BeatlightError(
        f"{path} is written in a way that cannot be edited from here; "
        "download the settings and copy them there"
    )


def fit_to_serve(path: Path, data: bytes) -> bytes:
    """A file that loads, with no password in it and otherwise the same settings."""
    config, encoding = parse_config(text.decode(data), path), text.encoding_of(data)
    wanted = files.with_password_hidden(config)
    with suppress(UsageError, UnicodeError):
        masked = without_passwords(data.decode(encoding, "surrogateescape"))
        if config.mqtt and config.mqtt.password:  # a comment may repeat it
            masked = masked.replace(config.mqtt.password, HIDDEN)
        served = masked.encode(encoding, "surrogateescape")
        if parse_config(text.decode(served), path) == wanted:
            return served
    return dump_config(wanted).encode()


def fresh_file(path: Path, running: Config, changed: Collection[str], last_good: Config) -> bytes:
    """Every setting written anew, for when the file itself cannot be edited, or even read."""
    try:
        saved = _read(path)[1]
    except BeatlightError:
        saved = last_good
    return dump_config(_with_changes(saved, running, changed)).encode()


def _sync_folder(folder: Path) -> None:
    """Until its folder is on the card too, a power cut can undo a rename."""
    with suppress(OSError):  # Windows cannot open a folder
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _replace(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    old = path.stat() if path.exists() else None
    # A rename would get past a read-only file, which its owner made so on purpose.
    if old and not (stat.S_ISREG(old.st_mode) and old.st_mode & 0o222 and os.access(path, os.W_OK)):
        raise PermissionError(0, "It is read-only")
    prefix = f".{path.name}.saving-"
    for left_by_a_power_cut in path.parent.glob(f"{glob.escape(prefix)}*"):
        left_by_a_power_cut.unlink(missing_ok=True)
    descriptor, temporary = tempfile.mkstemp(dir=path.parent, prefix=prefix)
    try:
        with open(descriptor, "wb") as file:
            file.write(data)
            file.flush()
            os.chmod(temporary, stat.S_IMODE(old.st_mode) if old else 0o644)
            if old and hasattr(os, "chown"):
                with suppress(PermissionError):
                    os.chown(temporary, old.st_uid, old.st_gid)
            os.fsync(descriptor)
        os.replace(temporary, path)
        _sync_folder(path.parent)
    finally:
        Path(temporary).unlink(missing_ok=True)


def write_atomically(path: Path, data: bytes) -> None:
    """A power cut or a full disk leaves one whole file, old or new. A link stays a link."""
    try:
        _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        problem = f"{path}: {error.strerror}; download the settings and copy them there"
        raise BeatlightError(problem) from None
