"""Reads the manual's pages: their links, their headings, and the code in them."""

import re
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from markdown_it import MarkdownIt

PROJECT = Path(__file__).parents[2]
PAGES = sorted(
    page
    for pattern in ("README.md", "docs/*.md", "hardware/*.md", "examples/*/*.md")
    for page in PROJECT.glob(pattern)
)


class Code(NamedTuple):
    page: str
    language: str  # "inline" between backticks, and empty for a block that names none
    text: str


@cache
def _tokens(page):
    blocks = MarkdownIt().enable("table").parse(page.read_text("utf-8"))
    return [token for block in blocks for token in (block, *(block.children or ()))]


def links(page):
    """Returns the target of every link and picture."""
    found = (token.attrs.get("href") or token.attrs.get("src") for token in _tokens(page))
    return [target for target in found if target]


def anchors(page):
    """Returns the anchor that GitHub gives each heading."""
    found = []
    for opening, heading in pairwise(_tokens(page)):
        if opening.type == "heading_open":
            words = "".join(part.content for part in heading.children).lower()
            found.append(re.sub(r"[^\w -]", "", words).replace(" ", "-"))
    return found


def code(*languages):
    """Returns every piece of code in these languages, on every page."""
    pieces = (
        Code(page.name, "inline" if token.type == "code_inline" else token.info, token.content)
        for page in PAGES
        for token in _tokens(page)
        if token.type in ("fence", "code_block", "code_inline")
    )
    return [piece for piece in pieces if piece.language in languages]


def commands(pattern):
    """Returns each different command that begins with this pattern, without `sudo` or a comment.

    A command is a line of a shell block, or what stands between backticks.
    """
    lines = (line for piece in code("sh", "", "inline") for line in piece.text.splitlines())
    bare = (re.sub(r"^\s*(sudo )?|\s+#.*", "", line) for line in lines)
    found = sorted({line for line in bare if re.match(pattern, line)})
    assert found, f"the manual has no command like {pattern}"
    return found
