"""Finds the installed plug-ins, checks them, and adds them to beatlight's own tables."""

import logging
from collections.abc import Callable, Iterable
from importlib.metadata import EntryPoint, entry_points
from typing import Any, NamedTuple, get_args, get_origin

import msgspec

from beatlight.clocks import CLOCKS
from beatlight.clocks.base import Clock
from beatlight.effects import SINGLE_EFFECTS
from beatlight.effects.arranging import EFFECTS, IDLE_LOOKS
from beatlight.effects.base import Effect, EffectSettings
from beatlight.outputs import OUTPUTS
from beatlight.outputs.base import Output, OutputSettings
from beatlight.plugin import guards
from beatlight.wires.destination import DestinationSettings

log = logging.getLogger(__name__)


class Group(NamedTuple):
    """One kind of plug-in."""

    base: type[Any]
    settings_base: type[Any]
    tables: tuple[dict[Any, Any], ...]  # that it is added to
    guarded: Callable[[Any, str], Any]
    stand_in: type[Any]


GROUPS = {
    "beatlight.effects": Group(
        Effect,
        EffectSettings,
        (SINGLE_EFFECTS, EFFECTS, IDLE_LOOKS),
        guards.guarded_effect,
        guards.BrokenEffect,
    ),
    "beatlight.outputs": Group(
        Output, OutputSettings, (OUTPUTS,), guards.guarded_output, guards.BrokenOutput
    ),
    "beatlight.clocks": Group(
        Clock, DestinationSettings, (CLOCKS,), guards.guarded_clock, guards.BrokenClock
    ),
}


def load_plugins() -> None:
    """Adds every installed plug-in. Call it once, before anything lists the tables."""
    installed = entry_points()
    for name, group in GROUPS.items():
        for entry in sorted(installed.select(group=name), key=lambda each: each.name):
            _add(entry, group)


def _add(entry: EntryPoint, group: Group) -> None:
    """Adds a plug-in, or a stand-in for a broken one, so a file that names it still starts."""
    rivals = IDLE_LOOKS if group.base is Effect else [*OUTPUTS, *CLOCKS]
    package = entry.dist.name if entry.dist else entry.module
    title = f'the plug-in "{entry.name}" of {package}'
    if entry.name in _tags(rivals):
        return log.warning("%s is left out, because that name is taken; uninstall it", title)
    try:
        kind = entry.load()
        settings = _checked_settings(kind, entry.name, group)
        kind = group.guarded(kind, title)
    except (Exception, SystemExit) as error:
        guards.report(title, error)
        settings, kind = _any_keys(entry.name, group), group.stand_in
    for table in group.tables:
        table[settings] = kind


def _tags(kinds: Iterable[type[msgspec.Struct]]) -> set[object]:
    return {kind.__struct_config__.tag for kind in kinds}


def _checked_settings(kind: Any, name: str, group: Group) -> Any:
    """Returns the class of a plug-in's settings. An error tells its author what to fix."""
    parents = getattr(kind, "__orig_bases__", ())
    settings = next((each for parent in parents for each in get_args(parent)), None)
    if not (
        isinstance(settings, type)
        and issubclass(kind, group.base)
        and issubclass(settings, group.settings_base)
    ):
        raise TypeError(f"it must be a subclass of {group.base.__name__}[ItsSettings]")
    if _tags([settings]) != {name} or name != name.lower():
        raise TypeError("the tag of its settings must be the entry point's name, in lower case")
    if settings.__name__ in {each.__name__ for each in (*IDLE_LOOKS, *OUTPUTS, *CLOCKS)}:
        raise TypeError(f"there is another {settings.__name__}; rename the class")
    msgspec.json.schema(settings)  # the page is built from it
    for field in msgspec.structs.fields(settings):  # settings are told apart by their hashes
        if _is_changeable(field.type):
            raise TypeError(f"its key {field.name} is a list, a set or a dict; use a tuple")
    if group.base is Effect:
        hash(settings())  # effects are chosen by name alone
    return settings


def _is_changeable(annotation: Any) -> bool:
    """Tells whether a type is a list, a set or a dict, or has one in it."""
    is_one = (get_origin(annotation) or annotation) in (list, set, dict)
    return is_one or any(map(_is_changeable, get_args(annotation)))


def _any_keys(name: str, group: Group) -> Any:
    """Returns settings that take whatever keys the file has for a plug-in that did not load."""
    members = {"ignores_unknown_keys": True, "__doc__": "This plug-in is broken; the log says why."}
    return msgspec.defstruct(
        f"Broken_{group.base.__name__}_{name}",
        [],
        bases=(group.settings_base,),
        namespace=members,
        tag=name,
        frozen=True,
        kw_only=True,
    )
