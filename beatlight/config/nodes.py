"""Parses YAML into nodes, which keep their lines and their text as written.

No object is ever constructed from a tag, and no value is guessed at: whether `off` is a word
or a switch is left to the setting that it belongs to. Only PyYAML's documented event
parser is used.
"""

import re
from typing import Any

import yaml

from beatlight.config.problem import ConfigProblem

MOST_NODES = 10_000
MOST_DEPTH = 20
ALIAS = "alias"
_PLAIN_TAGS = {
    f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "null", "map", "seq")
}
# A comment that reads as an item of a [list] or {section}.
_COLOUR_AS_COMMENT = re.compile(
    r"(?im)^[ ,:]*(#[0-9a-f]{6}(?= *(?:[,\]}#]|$))|#[0-9a-f]{3}(?= *[,\]}]))"
)
_WILD_NUMBER = re.compile(r"(?m)(^%YAML)|\\U(?!000|0010)")
_BAD_ESCAPE = "a \\u or \\U escape names no character; fix it, or use 'single quotes'"


def line_of(node: yaml.Node) -> int:
    """Returns the number of the line on which a node starts, counting from 1."""
    return int(node.start_mark.line) + 1


def _joined_surrogates(event: yaml.ScalarEvent, line: int) -> str:
    """Returns a scalar's text with each pair of UTF-16 surrogates made one character.

    JSON writes a character beyond U+FFFF as two escapes, which PyYAML leaves apart.
    """
    try:
        return str(event.value.encode("utf-16", "surrogatepass").decode("utf-16"))
    except UnicodeError:
        raise ConfigProblem(line, _BAD_ESCAPE) from None


class _Composer:
    """Builds nodes from PyYAML's events, and stops at the limits on their depth and number.

    Nodes are counted as if aliases were written out. With `follow_aliases` off, an alias is a
    scalar of its own with the tag `ALIAS`.
    """

    def __init__(self, text: str, follow_aliases: bool) -> None:
        self._text, self._follow_aliases = text, follow_aliases
        self._events = yaml.parse(text, yaml.SafeLoader)
        self._anchors: dict[str, tuple[yaml.Node, int]] = {}  # with the count of their nodes
        self._count = self._read_to = self._open_brackets = 0

    def document(self) -> yaml.Node | None:
        """Returns the root node of the one document, or None if the text is empty."""
        self._next()
        if isinstance(self._next(), yaml.StreamEndEvent):
            return None
        root = self._node(self._next(), depth=1)
        self._next()
        event = self._next()
        if not isinstance(event, yaml.StreamEndEvent):
            problem = "not valid YAML (a second document begins); remove this ---"
            raise ConfigProblem(event.start_mark.line + 1, problem)
        return root

    def _next(self) -> Any:
        """Returns the parser's next event."""
        try:
            event: Any = next(self._events)
        except (ValueError, OverflowError):  # PyYAML trusts the numbers in escapes and directives
            found = _WILD_NUMBER.search(self._text, self._read_to)
            problem = "not a valid % directive; remove it" if found and found[1] else _BAD_ESCAPE
            raise ConfigProblem(self._line_at(found.start() if found else 0), problem) from None
        except yaml.MarkedYAMLError as error:
            self._refuse_colour_as_comment(error.problem_mark.index if error.problem_mark else 0)
            raise
        self._refuse_colour_as_comment(event.start_mark.index)
        self._read_to = event.end_mark.index
        return event

    def _line_at(self, index: int) -> int:
        return self._text.count("\n", 0, index) + 1

    def _refuse_colour_as_comment(self, end: int) -> None:
        """Raises if YAML has taken an unquoted `#ff0000` inside brackets for a comment."""
        skipped = self._text[self._read_to : end] if self._open_brackets else ""
        colour = _COLOUR_AS_COMMENT.search(skipped)
        if colour:
            line = self._line_at(self._read_to + colour.start(1))
            raise ConfigProblem(line, unquoted_colour(colour[1]))

    def _node(self, event: Any, depth: int) -> yaml.Node:
        """Builds the node that begins with this event."""
        line, before = event.start_mark.line + 1, self._count
        if getattr(event, "tag", None) not in {None, "!", *_PLAIN_TAGS}:
            problem = "tags (words starting with !) are not allowed; put the text in quotes"
            raise ConfigProblem(line, problem)
        if depth > MOST_DEPTH:
            raise ConfigProblem(line, f"nested more than {MOST_DEPTH} deep; no setting is")
        if isinstance(event, yaml.AliasEvent):
            return self._alias(event, line)
        self._add(1, line)
        node: yaml.Node
        if isinstance(event, yaml.ScalarEvent):
            rest: Any = event.start_mark, event.end_mark, event.style
            node = yaml.ScalarNode("", _joined_surrogates(event, line), *rest)
        else:
            node = self._collection(event, depth)
        if event.anchor:
            self._anchors[event.anchor] = node, self._count - before
        return node

    def _collection(self, start: Any, depth: int) -> yaml.Node:
        """Builds a list or a section from the events up to its end."""
        items = []
        self._open_brackets += bool(start.flow_style)
        event = self._next()
        while not isinstance(event, yaml.CollectionEndEvent):
            items.append(self._node(event, depth + 1))
            event = self._next()
        self._open_brackets -= bool(start.flow_style)
        rest: Any = start.start_mark, event.end_mark, start.flow_style
        if isinstance(start, yaml.SequenceStartEvent):
            return yaml.SequenceNode("", items, *rest)
        return yaml.MappingNode("", list(zip(items[::2], items[1::2], strict=True)), *rest)

    def _alias(self, event: Any, line: int) -> yaml.Node:
        """Returns the node that an alias such as `*name` stands for."""
        if not self._follow_aliases:
            return yaml.ScalarNode(ALIAS, event.anchor, event.start_mark, event.end_mark)
        if event.anchor not in self._anchors:
            problem = f"*{event.anchor[:40]} names no finished anchor (&) above it; write it out"
            raise ConfigProblem(line, problem)
        node, count = self._anchors[event.anchor]
        self._add(count, line)
        return node

    def _add(self, count: int, line: int) -> None:
        """Counts some more nodes, and raises if there are now too many."""
        self._count += count
        if self._count > MOST_NODES:
            problem = f"more than {MOST_NODES} values, counting aliases; remove some"
            raise ConfigProblem(line, problem)


def compose_as_written(text: str) -> yaml.Node | None:
    """Parses text that is to be edited. An alias stays a node of its own, where it stands."""
    return _Composer(text, follow_aliases=False).document()


def _without_harmless_tabs(text: str) -> str:
    """Replaces the tabs that are no indentation, which YAML allows and PyYAML refuses."""
    text = re.sub(r"(?m)^[ \t]+(?=#|$)", "", text)
    return re.sub(r"(?m)^([ \t]*)(.*)", lambda line: line[1] + line[2].replace("\t", " "), text)


def compose(text: str) -> yaml.Node | None:
    """Parses YAML text into nodes, or returns None if it is empty. Raises `ConfigProblem`."""
    text = _without_harmless_tabs(text)
    try:
        return _Composer(text, follow_aliases=True).document()
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise ConfigProblem(line, "this is not plain text; save the file as UTF-8 text") from None
    except yaml.MarkedYAMLError as error:
        raise _explained(error, text.split("\n")) from None


def _explained(error: yaml.MarkedYAMLError, lines: list[str]) -> ConfigProblem:
    """Turns PyYAML's error into a message that names the likely mistake."""
    marks = [mark for mark in (error.context_mark, error.problem_mark) if mark]
    last = min(marks[-1].line, len(lines) - 1)
    for index in range(marks[0].line, last + 1):
        if re.match(r" *\t", lines[index]):
            return ConfigProblem(index + 1, "indented with a tab; YAML needs spaces")
        colour = re.search(r"[\[{](?:.*?[ \[,])?(#[0-9A-Fa-f]{3,6})\b", lines[index][:500])
        if colour:
            return ConfigProblem(index + 1, unquoted_colour(colour[1]))
    problem = " ".join(filter(None, [error.context, error.problem]))
    return ConfigProblem(
        last + 1, f"not valid YAML ({problem}); check indentation, quotes and colons"
    )


def unquoted_colour(colour: str) -> str:
    """Returns the message for a colour such as #ff0000 that lacks its quotes."""
    return f'# starts a comment in YAML; write "{colour}" in quotes'
