"""Builds settings from YAML nodes, blaming the line and key of whatever does not fit."""

import re
from collections.abc import Callable
from types import UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from msgspec import NODEFAULT, Meta, Struct, structs
from yaml import MappingNode, Node, ScalarNode, SequenceNode

from beatlight.config import values
from beatlight.config.nodes import MOST_NODES, line_of, unquoted_colour
from beatlight.config.problem import ConfigProblem
from beatlight.effects.arranging import EFFECTS
from beatlight.effects.base import EffectSettings
from beatlight.settings import Mark, OneOf, SettingError, marked_keys

Entries = dict[str, tuple[Node, Node]]  # key -> its node and its value's node
Completing = Callable[[dict[str, Any]], dict[str, Any]]


def _problem(node: Node, path: str, message: str) -> ConfigProblem:
    return ConfigProblem(line_of(node), f"{path}: {message}" if path else message)


def _join(path: str, key: str) -> str:
    return f"{path}.{key}" if path else key


def _shown(node: Node) -> str:
    """Returns how an error message quotes a value."""
    if isinstance(node, ScalarNode):
        return f'"{node.value[:40]}"'
    return "a list" if isinstance(node, SequenceNode) else "a section"


def key_name(key: Node) -> str:
    """Returns a key in its usual spelling, so that `Max-BPM` is `max_bpm`."""
    if isinstance(key, ScalarNode):
        return str(key.value).strip().lower().replace("-", "_")
    return _shown(key)


def _is_null(node: Node) -> bool:
    return (
        isinstance(node, ScalarNode) and not node.style and node.value.lower() in values.NULL_WORDS
    )


def _bare(annotation: Any) -> Any:
    """Returns a type without its `Annotated` limits and marks."""
    return get_args(annotation)[0] if get_origin(annotation) is Annotated else annotation


def _sections(annotation: Any) -> list[type[Struct]]:
    """Returns the classes of settings that a field may hold. A plain value has none."""
    bare = _bare(annotation)
    members = get_args(bare) if get_origin(bare) in (Union, UnionType) else (bare,)
    for mark in (mark for each in (annotation, *members) for mark in get_args(each)):
        if isinstance(mark, OneOf):
            return list(mark.kinds)
    if EffectSettings in members:  # a light is declared before the effects that it may have
        return list(EFFECTS)
    return [member for member in members if isinstance(member, type) and issubclass(member, Struct)]


def bind(
    node: Node,
    annotation: Any,
    path: str = "",
    default: Any = NODEFAULT,
    complete: Completing = dict,
) -> Any:
    """Converts a YAML node to a value of the type `annotation`, or raises `ConfigProblem`.

    `path` names the key in messages. A key with no value keeps its `default`. `complete` may add to
    the values of a section before its class is made.
    """
    if _is_null(node):
        rest_of_line = (node.end_mark.buffer or "")[node.end_mark.pointer :][:40]
        colour = re.match(r" *(#[0-9A-Fa-f]{3}(?:[0-9A-Fa-f]{3})?)\b", rest_of_line)
        if colour:
            raise _problem(node, path, unquoted_colour(colour[1]))
        if values.allows_null(annotation):
            return None
        if default is not NODEFAULT:
            return default
    sections = _sections(annotation)
    if sections:
        return _bind_section(node, sections, path, default, complete)
    options = (
        get_args(_bare(annotation)) if get_origin(_bare(annotation)) in (Union, UnionType) else ()
    )
    lists = [each for each in (annotation, *options) if get_origin(_bare(each)) is tuple]
    if lists and not (options and isinstance(node, ScalarNode)):
        return _bind_list(node, lists[0], path)
    try:
        if isinstance(node, ScalarNode):
            return values.read_value(node.value, annotation)
    except ValueError:
        pass
    raise _problem(node, path, f"{_shown(node)} is not allowed; use {values.allowed(annotation)}")


def _bind_list(node: Node, annotation: Any, path: str) -> tuple[Any, ...]:
    """Converts a YAML list to a tuple of settings, and checks its length."""
    items = node.value if isinstance(node, SequenceNode) else [node]  # one item needs no dash
    item_type = get_args(_bare(annotation))[0]
    for meta in (each for each in get_args(annotation) if isinstance(each, Meta)):
        fewest, most = meta.min_length or 0, meta.max_length or MOST_NODES
        if not fewest <= len(items) <= most:
            allowed = str(most) if fewest == most else f"{fewest} to {most}"
            raise _problem(node, path, f"has {len(items)} entries; use {allowed}")
    return tuple(bind(item, item_type, f"{path}[{index}]") for index, item in enumerate(items))


def _entries(node: Node, path: str) -> Entries:
    """Returns a section's keys and values, with `<<` merges applied. No key may come twice."""
    if not isinstance(node, MappingNode):
        raise _problem(
            node,
            path,
            f"{_shown(node)} is not allowed; write `key: value`, with a space after the colon",
        )
    merged: Entries = {}
    own: Entries = {}
    for key, value in node.value:
        name = key_name(key)
        if ":" in name and isinstance(key, ScalarNode) and not key.style:  # as in {host:127.0.0.1}
            corrected = str(key.value).replace(":", ": ", 1)[:60]
            raise _problem(key, path, f"needs a space after the colon; write `{corrected}`")
        if name == "<<":
            for source in value.value if isinstance(value, SequenceNode) else [value]:
                merged = _entries(source, path) | merged
        elif name in own:
            first = line_of(own[name][0])
            raise _problem(key, _join(path, name), f"already set on line {first}; keep only one")
        else:
            own[name] = key, value
    return merged | own


def _refuse_keys_of_others(
    entries: Entries, usual: type[Struct], by_tag: dict[str, type[Struct]], path: str
) -> None:
    """Raises if a section with no name has a key of another kind than the usual one.

    Its writer has then forgotten the name.
    """
    for name, (key, _) in entries.items():
        owners = [tag for tag, section in by_tag.items() if name in section.__struct_fields__]
        if owners and name not in usual.__struct_fields__:
            advice = f"add `{usual.__struct_config__.tag_field}: {owners[0]}`"
            raise _problem(key, _join(path, name), f"belongs to {' and '.join(owners)}; {advice}")


def _choose(
    node: Node, sections: list[type[Struct]], path: str, default: Any
) -> tuple[type[Struct], Entries]:
    """Returns the class that a section's `name` or `type` picks, and its other entries.

    The name alone will do, as in `effect: pulse`.
    """
    tag_key = sections[0].__struct_config__.tag_field
    if tag_key is None:
        return sections[0], _entries(node, path)
    if isinstance(node, SequenceNode) and any("effects" in it.__struct_fields__ for it in sections):
        raise _problem(
            node, path, "a list needs a playlist; write {name: playlist, effects: [...]}"
        )
    by_tag = {str(section.__struct_config__.tag): section for section in sections}
    entries: Entries = (
        {tag_key: (node, node)} if isinstance(node, ScalarNode) else _entries(node, path)
    )
    choices = ", ".join(by_tag)
    if tag_key in entries and _is_null(entries[tag_key][1]):
        del entries[tag_key]
    if tag_key not in entries:
        if isinstance(default, Struct):
            _refuse_keys_of_others(entries, type(default), by_tag, path)
            return type(default), entries
        raise _problem(node, path, f"needs a {tag_key}: one of {choices}")
    tag = entries.pop(tag_key)[1]
    word = values.folded(tag.value) if isinstance(tag, ScalarNode) else ""
    if word not in by_tag:
        hint = values.did_you_mean(word, list(by_tag))
        raise _problem(
            tag, _join(path, tag_key), f"{_shown(tag)} is not allowed{hint}; use {choices}"
        )
    return by_tag[word], entries


def _bind_section(
    node: Node, sections: list[type[Struct]], path: str, default: Any, complete: Completing
) -> Struct:
    """Converts a YAML section to its class of settings, and refuses unknown or missing keys."""
    section, entries = _choose(node, sections, path, default)
    derived = marked_keys(section, Mark.DERIVED)
    fields = {it.encode_name: it for it in structs.fields(section) if it.name not in derived}
    tag_key = section.__struct_config__.tag_field
    keys = [tag_key, *fields] if tag_key else list(fields)
    given = {}
    for name, (key, value) in entries.items():
        if name not in fields:
            if getattr(section, "ignores_unknown_keys", False):
                continue
            hint = values.did_you_mean(name, keys)
            raise _problem(key, _join(path, name[:40]), f"unknown key{hint}; use {', '.join(keys)}")
        field = fields[name]
        given[field.name] = bind(value, field.type, _join(path, name), field.default)
    for field in fields.values():
        if field.required and field.name not in given:
            raise _problem(node, path, f"needs {field.name}: {values.allowed(field.type)}")
    try:
        return section(**complete(given))
    except SettingError as error:
        raise _problem(_node_at(node, error.key), _join(path, error.key), error.problem) from None


def is_written(node: Node, *keys: str) -> bool:
    """Tells whether the file gives a value at the end of these keys."""
    for key in keys:
        if not isinstance(node, MappingNode) or key not in _entries(node, ""):
            return False
        node = _entries(node, "")[key][1]
    return not _is_null(node)


def _node_at(node: Node, path: str) -> Node:
    """Returns the node at a path such as `outputs[1].pin`, or the last one on the way to it."""
    for step in re.findall(r"\w+", path):
        entries = _entries(node, "") if isinstance(node, MappingNode) else {}
        if step in entries:
            node = entries[step][1]
        elif isinstance(node, SequenceNode) and step.isdigit() and int(step) < len(node.value):
            node = node.value[int(step)]
    return node
