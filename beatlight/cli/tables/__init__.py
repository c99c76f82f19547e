"""Formats rows as text, for terminals and for spreadsheets."""

import csv
import io
from collections.abc import Iterable, Sequence

from beatlight.errors import printable

FORMULA_STARTS = ("=", "+", "-", "@")

Cell = str | float | None


def csv_line(cells: Iterable[Cell]) -> str:
    """Returns a row as a line of CSV, in which no text can be taken for a formula."""
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(map(_inert, cells))
    return line.getvalue()


def _inert(cell: Cell) -> Cell:
    """Makes text printable, with an apostrophe first if a spreadsheet would run it."""
    if not isinstance(cell, str):
        return cell
    text = printable(cell)
    return f"'{text}" if text.lstrip().startswith(FORMULA_STARTS) else text


def markdown(rows: Sequence[Sequence[str]]) -> str:
    """Returns rows as a Markdown table, aligned so that it reads well in a terminal too."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [[row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])] for row in rows]
    lines.insert(1, ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])])
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
