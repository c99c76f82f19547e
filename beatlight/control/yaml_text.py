"""Changes single values in YAML text and leaves every other character as it was.

Loading and dumping, even with ruamel.yaml, which keeps comments, would redo the user's spacing,
indentation and line ends, and refuse tabs that the settings forgive. So the parser only says where
things are.
"""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import yaml
from yaml import MappingNode, Node, ScalarNode, SequenceNode

from beatlight.config.binding import key_name
from beatlight.config.nodes import ALIAS, compose_as_written
from beatlight.config.values import NULL_WORDS

Path = Sequence[str | int]  # keys, and places in lists
Entry = tuple[Node, Node]  # a key and its value

# What the settings loader forgives and the parser does not. Spaces keep every index the same.
_FORGIVEN = re.compile("[\t\xa0\x1a\udc80-\udcff]|(?<!^)\ufeff")


def _nested(path: Path, value: object) -> object:
    """Wraps a value in sections, so that the path a, b gives `{"a": {"b": value}}`."""
    return {path[0]: _nested(path[1:], value)} if path else value


def _is_block(node: Node | None) -> bool:
    """Tells whether this is a section or a list that is written in lines, with no brackets."""
    return isinstance(node, MappingNode | SequenceNode) and not node.flow_style


def _end(node: Node) -> int:
    """Returns the index at which a node's text ends, before any comments that follow it."""
    while _is_block(node):
        node = node.value[-1][1] if isinstance(node, MappingNode) else node.value[-1]
    end = int(node.end_mark.index)
    if isinstance(node, ScalarNode) and node.style in ("|", ">"):  # which takes in the line ends
        return len(str(node.end_mark.buffer)[:end].rstrip())
    return end


def _entry(mapping: Node | None, name: str | int) -> Entry | None:
    """Returns a key with its value. An item of a list is its own key."""
    if isinstance(name, int):
        item = mapping.value[name] if isinstance(mapping, SequenceNode) else None
        return item and (item, item)
    for key, value in mapping.value if isinstance(mapping, MappingNode) else ():
        if key_name(key) == name:
            return key, value
    return None


class YamlText:
    """The text of a settings file, with methods that each edit it in one place."""

    def __init__(self, text: str, is_unicode: bool = False) -> None:
        """Takes the text. Unless it `is_unicode`, letters beyond ASCII are written as escapes."""
        self.text, self._is_unicode = text, is_unicode
        first_break = re.search(r"\r\n?|\n", text)
        self._newline = first_break[0] if first_break else "\n"

    def block_keys(self, name: str) -> list[str] | None:
        """Returns the keys of a top-level section, or None unless it is written a key a line."""
        section = self._section(name)
        if isinstance(section, MappingNode) and _is_block(section):
            return [key_name(key) for key, _ in section.value]
        return None

    def can_list_by_line(self, name: str) -> bool:
        """Tells whether a top-level list is written an item a line, or is empty and could be."""
        root, section = self._root(), self._section(name)
        if isinstance(section, SequenceNode):
            return _is_block(section) or (_is_block(root) and not section.value)
        is_json = isinstance(root, MappingNode) and not _is_block(root)
        return not (is_json or isinstance(section, MappingNode))

    def item_count(self, name: str) -> int | None:
        """Returns how many items a top-level list has, or None if it is written as no list."""
        section = self._section(name)
        if isinstance(section, SequenceNode):
            return len(section.value)
        return 0 if section is None or section.value in tuple(NULL_WORDS) else None

    def copy_as_comment(self, name: str) -> None:
        """Repeats a top-level section as a comment below it, before it is replaced."""
        entry = _entry(self._root(), name)
        if entry:
            key, node = entry
            lines = self.text[key.start_mark.index : _end(node)].splitlines()
            self._add_lines(
                _end(node), [" " * key.start_mark.column + f"# {line}" for line in lines]
            )

    def is_alias(self, name: str) -> bool:
        """Tells whether a top-level section is written as an alias, such as `*name`."""
        section = self._section(name)
        return section is not None and section.tag == ALIAS

    def has_aliases(self) -> bool:
        return any(isinstance(token, yaml.AliasToken) for token in self._tokens())

    def set(self, path: Path, value: object) -> None:
        """Sets the value at a path of keys, and adds those keys that are missing."""
        root = self._root()
        mapping: Node | None = root
        if not isinstance(mapping, MappingNode):
            self._append(self._lines(path, value, indent=0))
            return
        for depth, name in enumerate(path):
            entry, rest = _entry(mapping, name), path[depth + 1 :]
            if entry is None:
                self._add(mapping, path[depth:], value, is_root=mapping is root)
                return
            key, node = entry
            if rest and isinstance(node, SequenceNode if isinstance(rest[0], int) else MappingNode):
                mapping = node
                continue
            if rest and node.value == "" and _is_block(mapping):  # a heading with nothing under it
                self._add_lines(_end(node), self._lines(rest, value, key.start_mark.column + 2))
            else:
                self._replace(key, node, self._inline(_nested(rest, value)))
            return

    def comment_out(self, section: str, name: str) -> None:
        """Turns a key and its value into a comment, in a section that `block_keys` lists."""
        entry = _entry(self._section(section), name)
        if entry:
            key, node = entry
            start, end = key.start_mark.index, _end(node)
            indent = rf"((?:\r\n?|\n) {{0,{key.start_mark.column}}})"
            self._splice(start, end, "# " + re.sub(indent, r"\1# ", self.text[start:end]))

    def add_item(self, section: str, value: object) -> None:
        """Adds an item at the end of a top-level list, for which `can_list_by_line` must hold."""
        root, line = self._root(), f"- {self._inline(value)}"
        entry = _entry(root, section)
        if entry is None:
            indent = " " * (root.start_mark.column if isinstance(root, MappingNode) else 0)
            self._append([f"{indent}{section}:", f"{indent}  {line}"])
        elif _is_block(entry[1]):
            items = entry[1]
            self._add_lines(_end(items), [" " * self._dashes(items)[0].column + line])
        else:
            key, empty = entry
            indent = " " * (key.start_mark.column + 2)
            self._add_lines(_end(empty), [indent + line])
            self._rewrite(key.end_mark.index, _end(empty), ":", indent)

    def set_item(self, section: str, index: int, value: object) -> None:
        """Replaces an item of a top-level list, for which `can_list_by_line` must hold."""
        dash, end = self._item(section, index)
        self._rewrite(dash.index, end, f"- {self._inline(value)}", " " * dash.column)

    def remove_item(self, section: str, index: int) -> None:
        """Removes an item of a top-level list, for which `can_list_by_line` must hold."""
        dash, end = self._item(section, index)
        self._rewrite(dash.index, end, "", " " * dash.column)
        before, after = self.text[: dash.index], self.text[dash.index :].lstrip(" \t")
        if not after.startswith("#"):  # its line goes too
            before = before.rstrip(" ").removesuffix("\n").removesuffix("\r")
        self.text = before + after

    def _item(self, section: str, index: int) -> tuple[yaml.Mark, int]:
        """Returns where an item of a list has its dash, and the index at which it ends."""
        items = self._section(section)
        assert items is not None
        return self._dashes(items)[index], _end(items.value[index])

    def _dashes(self, items: Node) -> list[yaml.Mark]:
        """Returns where each item of a list has its dash."""
        dashes = [
            token.start_mark
            for token in self._tokens()
            if isinstance(token, yaml.BlockEntryToken)
            and items.start_mark.index <= token.start_mark.index < _end(items)
        ]
        return [dash for dash in dashes if dash.column == dashes[0].column]

    def _tokens(self) -> Iterator[Any]:
        yield from yaml.scan(_FORGIVEN.sub(" ", self.text), yaml.SafeLoader)

    def _inline(self, value: object) -> str:
        """Returns a value as one line of YAML."""
        style: dict[str, Any] = {"default_flow_style": True, "sort_keys": False, "width": math.inf}
        return str(yaml.safe_dump([value], allow_unicode=self._is_unicode, **style)).strip()[1:-1]

    def _root(self) -> Node | None:
        return compose_as_written(_FORGIVEN.sub(" ", self.text))

    def _section(self, name: str) -> Node | None:
        entry = _entry(self._root(), name)
        return entry[1] if entry else None

    def _splice(self, start: int, end: int, new: str) -> None:
        self.text = self.text[:start] + new + self.text[end:]

    def _lines(self, path: Path, value: object, indent: int) -> list[str]:
        """Returns the lines that set a value at a path, with each key indented further."""
        lines = [" " * (indent + 2 * depth) + f"{name}:" for depth, name in enumerate(path)]
        return [*lines[:-1], f"{lines[-1]} {self._inline(value)}"]

    def _add_lines(self, after: int, lines: list[str]) -> None:
        """Inserts lines below the one that holds the index `after`."""
        end = after + len(re.split("[\r\n\x1a]", self.text[after:], maxsplit=1)[0])
        self._splice(end, end, "".join(self._newline + line for line in lines))

    def _append(self, lines: list[str]) -> None:
        """Adds lines at the end of the document, where they part no comment from its section."""
        closing = re.search(r"(?<=[\r\n])\.\.\.(?!\S)|\x1a*\Z", self.text)
        end = closing.start() if closing else len(self.text)
        unfinished = self.text[:end].lstrip("\ufeff")[-1:] not in ("", "\r", "\n")
        lines = [""] * unfinished + lines
        self._splice(end, end, "".join(line + self._newline for line in lines))

    def _add(self, mapping: Node, path: Path, value: object, is_root: bool) -> None:
        """Adds a key that a section lacks, in the style in which that section is written."""
        if not _is_block(mapping):
            end = _end(mapping.value[-1][1]) if mapping.value else _end(mapping) - 1
            entry = self._inline(_nested(path, value))[1:-1]
            self._splice(end, end, ", " * bool(mapping.value) + entry)
        elif is_root:
            self._append(self._lines(path, value, mapping.value[0][0].start_mark.column))
        else:
            indent = mapping.value[0][0].start_mark.column
            self._add_lines(_end(mapping), self._lines(path, value, indent))

    def _replace(self, key: Node, node: Node, new: str) -> None:
        """Replaces the value of a key with this text."""
        start, end = node.start_mark.index, _end(node)
        if _is_block(node):
            start, new = key.end_mark.index, f": {new}"
        elif start == end:
            new = f" {new}"
        self._rewrite(start, end, new, " " * key.start_mark.column)

    def _rewrite(self, start: int, end: int, new: str, indent: str) -> None:
        """Replaces a stretch of the text. Comments inside it are kept, on lines below."""
        comments = [indent + comment for comment in self._comments(start, end)]
        if comments:
            self._add_lines(end, comments)
        self._splice(start, end, new)

    def _comments(self, start: int, end: int) -> list[str]:
        """Returns the comments in a stretch of the text. They lie in the gaps between tokens."""
        neighbours = pairwise(self._tokens())
        gaps = [(one.end_mark.index, other.start_mark.index) for one, other in neighbours]
        inside = [self.text[left:right] for left, right in gaps if start <= left and right <= end]
        return [comment for gap in inside for comment in re.findall(r"#[^\r\n]*", gap)]
