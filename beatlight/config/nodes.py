"""Parses YAML into nodes, which keep their lines and their text as written.

No object is ever constructed from a tag, and no value is guessed at: whether `off` is a word
or a switch is left to the setting that it belongs to.
"""

import re
from typing import Any

import yaml

from beatlight.config.problem import ConfigProblem

MOST_NODES = 10_000
MOST_DEPTH = 20
_PLAIN_TAGS = {
    f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "null", "map", "seq")
}
# A comment that reads as an item of a [list] or {section}.
_COLOUR_AS_COMMENT = re.compile(
    r"(?im)^ *(#[0-9a-f]{6}(?= *(?:[,\]}#]|$))|#[0-9a-f]{3}(?= *[,\]}]))"
)
_BAD_ESCAPE = "a \\u or \\U escape names no character; mend it, or use 'single quotes'"


def line_of(node: yaml.Node) -> int:
    return int(node.start_mark.line) + 1


class _BoundedLoader(yaml.SafeLoader):
    """Counts nodes as if aliases were written out, and stops at the limits."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self._count = self._depth = 0
        self._sizes: dict[int, int] = {}

    def scan_to_next_token(self) -> None:
        start, line = self.pointer, self.line + 1
        super().scan_to_next_token()
        skipped = self.buffer[start : self.pointer]
        if self.flow_level and (colour := _COLOUR_AS_COMMENT.search(skipped)):
            line += skipped.count("\n", 0, colour.start())
            raise ConfigProblem(line, unquoted_colour(colour[1]))

    def scan_flow_scalar(self, style: Any) -> Any:
        try:
            token = super().scan_flow_scalar(style)
            # JSON writes a character beyond U+FFFF as two escapes, which PyYAML leaves apart.
            token.value = token.value.encode("utf-16", "surrogatepass").decode("utf-16")
        except (ValueError, OverflowError):
            raise ConfigProblem(self.line + 1, _BAD_ESCAPE) from None
        return token

    def scan_directive(self) -> Any:
        try:
            return super().scan_directive()
        except ValueError:  # a version of thousands of digits
            raise ConfigProblem(self.line + 1, "not a valid % directive; remove it") from None

    def compose_node(self, parent: Any, index: Any) -> Any:
        event, before = self.peek_event(), self._count  # type: ignore[no-untyped-call]
        line = event.start_mark.line + 1
        if getattr(event, "tag", None) not in {None, "!", *_PLAIN_TAGS}:
            raise ConfigProblem(
                line, "tags (words starting with !) are not allowed; put the text in quotes"
            )
        self._depth += 1
        if self._depth > MOST_DEPTH:
            raise ConfigProblem(line, f"nested more than {MOST_DEPTH} deep; no setting is")
        node = super().compose_node(parent, index)
        self._depth -= 1
        if isinstance(event, yaml.AliasEvent):
            self._count += self._sizes.get(id(node), MOST_NODES)  # unknown: it contains itself
        else:
            self._count += 1
            self._sizes[id(node)] = self._count - before
        if self._count > MOST_NODES:
            raise ConfigProblem(
                line, f"more than {MOST_NODES} values, counting aliases; remove some"
            )
        return node


def _without_harmless_tabs(text: str) -> str:
    """YAML allows tabs everywhere but in indentation. PyYAML is stricter."""
    text = re.sub(r"(?m)^[ \t]+(?=#|$)", "", text)
    return re.sub(r"(?m)^([ \t]*)(.*)", lambda line: line[1] + line[2].replace("\t", " "), text)


def compose(text: str) -> yaml.Node | None:
    text = _without_harmless_tabs(text)
    try:
        return _BoundedLoader(text).get_single_node()
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise ConfigProblem(line, "this is not plain text; save the file as UTF-8 text") from None
    except yaml.MarkedYAMLError as error:
        raise _explained(error, text.split("\n")) from None


def _explained(error: yaml.MarkedYAMLError, lines: list[str]) -> ConfigProblem:
    marks = [mark for mark in (error.context_mark, error.problem_mark) if mark]
    last = min(marks[-1].line, len(lines) - 1)
    for index in range(marks[0].line, last + 1):
        if re.match(r" *\t", lines[index]):
            return ConfigProblem(index + 1, "indented with a tab; YAML needs spaces")
        if colour := re.search(r"[\[{](?:.*?[ \[,])?(#[0-9A-Fa-f]{3,6})\b", lines[index][:500]):
            return ConfigProblem(index + 1, unquoted_colour(colour[1]))
    problem = " ".join(filter(None, [error.context, error.problem]))
    return ConfigProblem(
        last + 1, f"not valid YAML ({problem}); check indentation, quotes and colons"
    )


def unquoted_colour(colour: str) -> str:
    return f'# starts a comment in YAML; write "{colour}" in quotes'
