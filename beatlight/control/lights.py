"""Adds, changes and removes lights. Each edit can be made to the show and then to the file."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from msgspec import structs

from beatlight.config import Config
from beatlight.config.room import Light, Section, lights_of
from beatlight.config.schema import MOST_LIGHTS, AnyLightSettings
from beatlight.config.writing import in_brief
from beatlight.control.changes import bound, checked
from beatlight.errors import UsageError, printable
from beatlight.outputs import OUTPUTS
from beatlight.outputs.base import OutputSettings
from beatlight.outputs.terminal import TerminalSettings
from beatlight.settings import Mark, comparable, marked_keys, plain

# A device of this computer is named only in the file, never from the network.
ADDABLE_TYPES = {
    str(kind.__struct_config__.tag): kind
    for kind in OUTPUTS
    if "host" in marked_keys(kind, Mark.LIVE)
}


def find_light(config: Config, name: str) -> Light:
    """Returns the light with this name, or raises a `UsageError` that lists the names."""
    lights = lights_of(config)
    for light in lights:
        if comparable(light.name) == comparable(name):
            return light
    advice = f"use {', '.join(light.name for light in lights)}" if lights else "add one first"
    raise UsageError(printable(f'no light is called "{name[:40]}"; {advice}'))


def entry_of(config: Config, light: Light) -> OutputSettings:
    """Returns a light as it is written."""
    section, index = light.entry
    entry: OutputSettings = getattr(config, section)[index]
    return entry


def live_keys(entry: OutputSettings) -> dict[str, Any]:
    """Returns the type of a light, and its keys that may be changed."""
    values = plain(entry)
    return {key: values[key] for key in ("type", *marked_keys(type(entry), Mark.LIVE))}


def _refuse_closed_keys(kind: type[OutputSettings], keys: dict[str, Any]) -> None:
    """Raises `UsageError` if one of these keys may be set only in the file."""
    allowed = marked_keys(kind, Mark.LIVE)
    for key in keys:
        if key not in allowed:
            raise UsageError(f"{key[:40]} cannot be set from here; use {', '.join(allowed)}")


def new_entry(keys: dict[str, Any]) -> OutputSettings:
    """Makes a light of keys that came from the page, checking them as the file's are."""
    own = dict(keys)
    kind = ADDABLE_TYPES.get(str(own.pop("type", "")))
    if kind is None:
        raise UsageError(f"type: use {', '.join(ADDABLE_TYPES)}; add any other kind in the file")
    _refuse_closed_keys(kind, own)
    entry: OutputSettings = bound(keys, AnyLightSettings, "light")
    return entry


def _with_entries(config: Config, light: Light, *entries: OutputSettings) -> Config:
    """Returns the settings with these entries, or none, in place of the light's own."""
    section, index = light.entry
    before = getattr(config, section)
    return checked(config, **{section: (*before[:index], *entries, *before[index + 1 :])})


class Add(NamedTuple):
    """Adds a light."""

    entry: OutputSettings
    section: Section = "lights"

    def made_to(self, config: Config) -> Config:
        """Returns the settings with the light added."""
        if len(config.lights) >= MOST_LIGHTS:
            raise UsageError(f"there are {MOST_LIGHTS} lights already; remove one")
        outputs = () if config.outputs == Config().outputs else config.outputs  # it only stood in
        sections = {"outputs": outputs, "lights": config.lights}
        sections[self.section] = (*sections[self.section], self.entry)
        return checked(config, **sections)


class Change(NamedTuple):
    """Sets some keys of a light."""

    name: str
    keys: dict[str, Any]

    @property
    def may_rename(self) -> bool:
        """Whether this may change the light's name. One with none is called after its address."""
        return not self.keys.keys().isdisjoint({"name", "host", "port"})

    def made_to(self, config: Config) -> Config:
        """Returns the settings with the light changed."""
        light = find_light(config, self.name)
        entry = entry_of(config, light)
        _refuse_closed_keys(type(entry), self.keys)
        written = in_brief(entry)
        written = written if isinstance(written, dict) else {"type": written}
        changed = bound(written | self.keys, AnyLightSettings, "light")
        derived = {key: getattr(entry, key) for key in marked_keys(type(entry), Mark.DERIVED)}
        return _with_entries(config, light, structs.replace(changed, **derived))


class Remove(NamedTuple):
    """Removes a light."""

    name: str

    def made_to(self, config: Config) -> Config:
        """Returns the settings without the light."""
        return _with_entries(config, find_light(config, self.name))


LightEdit = Add | Change | Remove


def with_edit(edits: Sequence[LightEdit], new: LightEdit) -> tuple[LightEdit, ...]:
    """Returns the edits with a new one at the end.

    Changes to one light become one, since a slider or an automation makes them without end.
    """
    for index in reversed(range(len(edits))):
        earlier = edits[index]
        if not (isinstance(earlier, Change) and isinstance(new, Change)) or earlier.may_rename:
            break
        if comparable(earlier.name) == comparable(new.name):
            merged = Change(new.name, earlier.keys | new.keys)
            return (*edits[:index], *edits[index + 1 :], merged)
    return (*edits, new)


def added_by_flags(running: Config, written: Config) -> tuple[Add, ...]:
    """Returns the edits that would put the lights of the command line into the file."""
    known = [entry_of(written, light) for light in lights_of(written)]
    entries = (entry_of(running, light) for light in lights_of(running))
    section: Section = "outputs" if running.segments else "lights"
    return tuple(
        Add(entry, section)
        for entry in entries
        if entry not in known and not isinstance(entry, TerminalSettings)
    )
