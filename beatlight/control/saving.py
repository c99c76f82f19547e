"""Writes what was changed live into the user's own settings file."""

import os
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import Any

import yaml
from msgspec import structs

from beatlight.config import Config, dump_config, files, parse_config, text
from beatlight.config.masking import without_secrets
from beatlight.config.presets import Preset
from beatlight.config.problem import ConfigProblem
from beatlight.config.secrets import secret_keys, secrets_in, with_secrets_hidden
from beatlight.config.writing import in_brief
from beatlight.control.changes import LOOKS, OPEN_KEYS, checked, keys_in_common, with_range
from beatlight.control.lights import Add, LightEdit, find_light
from beatlight.control.looks import with_preset
from beatlight.control.yaml_text import YamlText
from beatlight.effects.base import EffectSettings
from beatlight.errors import BeatlightError, UsageError
from beatlight.redaction import HIDDEN
from beatlight.settings import SettingError, plain


def _set_effect(document: YamlText, look: str, old: EffectSettings, new: EffectSettings) -> None:
    """Writes a changed `effect` or `idle`. Keys that no longer apply are kept as comments."""
    written = document.block_keys(look)
    if written is None:
        if new.name != old.name and old != type(old)(palette=old.palette):  # it took work to write
            document.copy_as_comment(look)
        document.set([look], in_brief(new))
        return
    if new.name != old.name:
        document.set([look, "name"], new.name)
    for key in set(written) - {"name", *new.__struct_fields__}:
        document.comment_out(look, key)
    for key, value in structs.asdict(new).items():
        if value != getattr(old if key in written else type(new)(), key):
            document.set([look, key], in_brief(value))


def _set_presets(document: YamlText, old: Sequence[Preset], new: Sequence[Preset]) -> None:
    """Writes the presets that were added, changed or deleted, and leaves the others' lines."""
    if not document.can_list_by_line("presets"):
        document.set(["presets"], in_brief(new))
        return
    waiting = list(new)
    for index, before in reversed(list(enumerate(old))):
        after = next((each for each in new if each.is_called(before.name)), None)
        if after is None:
            document.remove_item("presets", index)
            continue
        waiting.remove(after)
        if after != before:
            document.set_item("presets", index, in_brief(after))
    for preset in waiting:
        document.add_item("presets", in_brief(preset))


def _edit(document: YamlText, old: Config, new: Config) -> None:
    """Writes each preset and live setting that differs between `old` and `new`."""
    if new.presets != old.presets:
        _set_presets(document, old.presets, new.presets)
    for look in LOOKS:
        if getattr(new, look) != getattr(old, look):
            _set_effect(document, look, getattr(old, look), getattr(new, look))
    for section in (key for key in OPEN_KEYS if key not in LOOKS):
        before, after = plain(getattr(old, section)), plain(getattr(new, section))
        if not OPEN_KEYS[section]:
            if after != before:
                document.set([section], in_brief(after))
            continue
        if after != before and document.is_alias(section):
            document.set([section], after)
            continue
        for key, value in after.items():
            if value != before[key]:
                document.set([section, key], in_brief(value))


def _edit_entry(document: YamlText, section: str, index: int, old: Any, new: Any) -> None:
    """Writes the changes to one entry of `lights` or `outputs`."""
    before, after = in_brief(old), in_brief(new)
    if isinstance(before, dict) and isinstance(after, dict) and before.keys() <= after.keys():
        for key in (key for key in after if after[key] != before.get(key)):
            document.set([section, index, key], after[key])
    elif document.can_list_by_line(section):
        document.set_item(section, index, after)
    else:
        document.set([section, index], after)


def _edit_entries(document: YamlText, section: str, old: Sequence[Any], new: Sequence[Any]) -> None:
    """Writes one edit of `lights` or `outputs`: an entry that was added, changed or removed."""
    index = next((n for n, each in enumerate(old) if new[n : n + 1] != (each,)), len(old))
    is_listed = document.item_count(section) == len(old)
    if is_listed and len(new) == len(old):
        _edit_entry(document, section, index, old[index], new[index])
    elif not (is_listed and new and document.can_list_by_line(section)):
        document.set([section], in_brief(tuple(new)))
    elif len(new) > len(old):
        document.add_item(section, in_brief(new[-1]))
    else:
        document.remove_item(section, index)


def _steps(config: Config, edits: Sequence[LightEdit]) -> Iterator[Config]:
    """Yields the settings after each edit. What was removed by hand meanwhile stays removed."""
    for edit in edits:
        if isinstance(edit, Add) and edit.entry in getattr(config, edit.section):
            continue
        if not isinstance(edit, Add):
            try:
                find_light(config, edit.name)
            except UsageError:
                continue
        try:
            config = edit.made_to(config)
        except UsageError as error:
            raise BeatlightError(f"the file would not load with this change: {error}") from None
        yield config


def _edit_lights(document: YamlText, path: Path, steps: Sequence[Config]) -> None:
    """Writes the lights' edits one by one. `steps` are the settings before and after each."""
    for old, new in pairwise(steps):
        if new.lights != old.lights:
            _edit_entries(document, "lights", old.lights, new.lights)
        outputs = old.outputs
        if document.item_count("outputs") == 0:  # the terminal may now stand in, or no longer
            outputs = parse_config(
                text.decode(document.text.encode(errors="replace")), path
            ).outputs
        if new.outputs != outputs:
            _edit_entries(document, "outputs", outputs, new.outputs)


def _effect_with_changes(
    saved: EffectSettings, running: EffectSettings, changed: Collection[str]
) -> EffectSettings:
    """Returns the running effect, with the file's values for the keys that were not changed."""
    if not changed:
        return saved
    kept = [key for key in keys_in_common(saved, running) if key not in changed]
    return structs.replace(running, **{key: getattr(saved, key) for key in kept})


def _presets_with_changes(saved: Config, running: Config, names: list[str]) -> tuple[Preset, ...]:
    """Returns the file's presets, with those of these names as they are in the show."""
    presets = saved.presets
    for name in names:
        if not any(preset.is_called(name) for preset in running.presets):
            presets = with_preset(presets, name, None)
    for preset in running.presets:
        if any(map(preset.is_called, names)):
            presets = with_preset(presets, preset.name, preset)
    return presets


def _with_changes(saved: Config, running: Config, changed: Collection[str]) -> Config:
    """Returns the file's settings, with the running values of the `changed` keys."""

    def keys_in(section: str) -> list[str]:
        return [key.partition(".")[2] for key in changed if key.startswith(f"{section}.")]

    sections: dict[str, Any] = {
        look: _effect_with_changes(getattr(saved, look), getattr(running, look), keys_in(look))
        for look in LOOKS
    }
    sections |= {key: getattr(running, key) for key in changed if key in OPEN_KEYS}
    try:
        sections["presets"] = _presets_with_changes(saved, running, keys_in("presets"))
        if keys_in("tempo"):
            sections["tempo"] = with_range(
                saved.tempo, running.tempo.min_bpm, running.tempo.max_bpm
            )
        for name in (key for key, inner in OPEN_KEYS.items() if inner and key != "tempo"):
            values = {key: getattr(getattr(running, name), key) for key in keys_in(name)}
            sections[name] = structs.replace(getattr(saved, name), **values)
        return checked(saved, **sections)
    except (SettingError, UsageError) as error:
        raise BeatlightError(f"the file would not load with this change: {error}") from None


def _read(path: Path) -> tuple[bytes, Config]:
    """Returns a file's bytes and its settings. A missing file counts as an empty one."""
    if not os.path.exists(path):
        return b"", Config()
    try:
        config = files.load_config(path)
        return path.read_bytes(), config
    except (UsageError, OSError) as error:
        raise BeatlightError(f"the file is left as it is: {error}") from None


def updated_file(
    path: Path, running: Config, changed: Collection[str], edits: Sequence[LightEdit] = ()
) -> bytes:
    """Returns the file's own bytes, with the running values of `changed` and these edits."""
    data, saved = _read(path)
    steps, encoding = [saved, *_steps(saved, edits)], text.encoding_of(data)
    wanted = _with_changes(steps[-1], running, changed)
    has_aliases = False
    with suppress(UsageError, ConfigProblem, UnicodeError, yaml.YAMLError):
        document = YamlText(data.decode(encoding, "surrogateescape"), encoding.startswith("utf"))
        has_aliases = document.has_aliases()
        _edit(document, saved, wanted)
        _edit_lights(document, path, steps)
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
    """Returns the file with its secrets hidden, so that the page can offer it as a download."""
    config, encoding = parse_config(text.decode(data), path), text.encoding_of(data)
    wanted = with_secrets_hidden(config)
    with suppress(UsageError, UnicodeError):
        masked = without_secrets(data.decode(encoding, "surrogateescape"), secret_keys(Config))
        for secret in secrets_in(config):  # a comment may repeat it
            masked = masked.replace(secret, HIDDEN)
        served = masked.encode(encoding, "surrogateescape")
        if parse_config(text.decode(served), path) == wanted:
            return served
    return dump_config(wanted).encode()


def fresh_file(
    path: Path,
    last_good: Config,
    running: Config,
    changed: Collection[str],
    edits: Sequence[LightEdit] = (),
) -> bytes:
    """Returns every setting written anew, for when the file cannot be edited, or even read."""
    try:
        saved = _read(path)[1]
    except BeatlightError:
        saved = last_good
    return dump_config(_with_changes([saved, *_steps(saved, edits)][-1], running, changed)).encode()
