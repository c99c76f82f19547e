"""Reads a table of known tempi, however a spreadsheet saved it."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from beatlight.analysis.comparison.known_beats import FASTEST_BPM, SLOWEST_BPM
from beatlight.analysis.comparison.known_text import read_text
from beatlight.analysis.paths import folded
from beatlight.audio.file import AUDIO_SUFFIXES
from beatlight.errors import BeatlightError

DELIMITERS = "\t;,|"
# What a column may be called, likeliest first: its whole name, else a word of it.
FILE_WORDS = (
    *("file", "filename", "filepath", "path", "location"),
    *("clip", "name", "title", "song", "track"),
)
BPM_WORDS = ("bpm", "tempo")
NO_VALUE = {"", "-", "\u2013", "\u2014", "?", "n/a", "#n/a", "na", "nan", "null", "none"}
MOST_TITLE_ROWS = 20


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class Layout(NamedTuple):
    rows: list[Row]
    file_column: int
    bpm_column: int
    width: int


class Name(NamedTuple):
    folders: list[str]
    stem: str
    suffix: str


class Entry(NamedTuple):
    line: int
    name: Name
    bpm: float


def _bpm(cell: str) -> float | None:
    """No tempo reaches a thousand, so a comma can only be a decimal mark."""
    match = re.fullmatch(r"'?\+?(\d+(?:[.,]\d*)?(?:e\+?\d+)?)\s*(?:bpm)?", cell, re.IGNORECASE)
    return float(match[1].replace(",", ".")) if match else None


def _rows(text: str, delimiter: str) -> list[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows = []
    try:
        for cells in reader:
            # ="..." is how some programs keep a cell from being read as a number.
            cells = [re.sub(r'^="(.*)"$', r"\1", cell.strip(" \t\n\u200b")) for cell in cells]
            if any(cells):
                rows.append(Row(reader.line_num, cells))
    except csv.Error:
        return []
    return rows


def _column(header: Row, words: tuple[str, ...]) -> int | None:
    names = [re.findall(r"[^\W_]+", cell.casefold()) for cell in header.cells]
    whole = (index for word in words for index, name in enumerate(names) if "".join(name) == word)
    part = (index for word in words for index, name in enumerate(names) if word in name)
    return next(whole, next(part, None))


def _by_header(rows: list[Row]) -> Layout | None:
    for index, row in enumerate(rows[:MOST_TITLE_ROWS]):
        file_column, bpm_column = _column(row, FILE_WORDS), _column(row, BPM_WORDS)
        if file_column is not None and bpm_column is not None and file_column != bpm_column:
            return Layout(rows[index + 1 :], file_column, bpm_column, len(row.cells))
    return None


def _by_content(rows: list[Row]) -> Layout | None:
    """With no header that is understood, only a name beside a number is beyond doubt."""
    for index, row in enumerate(rows[:MOST_TITLE_ROWS]):
        filled = [column for column, cell in enumerate(row.cells) if cell]
        numbers = [column for column in filled if _bpm(row.cells[column]) is not None]
        if numbers:
            names = [column for column in filled if column != numbers[-1]]
            return (
                Layout(rows[index:], names[0], numbers[-1], filled[-1] + 1)
                if len(names) == 1
                else None
            )
    return None


def _split(name: str) -> Name:
    """Either kind of slash will do."""
    *folders, last = re.split(r"[/\\]+", folded(name).replace("\xa0", " "))
    stem, dot, suffix = last.rpartition(".")
    if dot + suffix not in AUDIO_SUFFIXES:
        stem, suffix = last, ""
    # A leading apostrophe is how a spreadsheet marks text.
    folders = [folder.lstrip("'") for folder in folders]
    return Name(folders, " ".join(stem.lstrip("'").split()), suffix)


def _fit(listed: Name, file: Name) -> tuple[int, bool, bool]:
    """Folders need not agree, since the table may be from another machine, but it counts."""
    pairs = zip(reversed(listed.folders), reversed(file.folders), strict=False)
    agreed = [*(theirs == ours for theirs, ours in pairs), False].index(False)
    return agreed, agreed == len(listed.folders), listed.suffix == file.suffix


class KnownTempi:
    def __init__(self, path: Path, files: Sequence[Path]) -> None:
        """Of `files` that share a stem, a row is about those that it fits best."""
        self._path = path
        self._files: dict[str, list[Name]] = defaultdict(list)
        for name in (_split(str(file.absolute())) for file in files):
            self._files[name.stem].append(name)
        self._entries: dict[str, list[Entry]] = defaultdict(list)
        text = read_text(path)
        tables = [_rows(text, delimiter) for delimiter in DELIMITERS if delimiter in text]
        layouts = (read(rows) for read in (_by_header, _by_content) for rows in tables)
        if (layout := next(filter(None, layouts), None)) is None:
            raise BeatlightError(f'{path}: no tempi found in it; name two columns "file" and "bpm"')
        for row in layout.rows:
            self._add(row, layout)

    def _add(self, row: Row, layout: Layout) -> None:
        name, cell = row.cell(layout.file_column), row.cell(layout.bpm_column)
        where = f"{self._path}, line {row.line}"
        if any(row.cells[layout.width :]):
            raise BeatlightError(
                f"{where}: too many cells; put quotes round any that holds a comma"
            )
        # Libraries give 0 for a track that they have not analysed.
        if not name or cell.casefold() in NO_VALUE or (bpm := _bpm(cell)) == 0:
            return
        if bpm is None or not SLOWEST_BPM <= bpm <= FASTEST_BPM:
            raise BeatlightError(
                f'{where}: "{cell[:40]}" is no tempo; write one such as 128 or 127.5, or nothing'
            )
        entry = Entry(row.line, _split(name), bpm)
        self._entries[entry.name.stem].append(entry)

    def bpm_of(self, file: Path) -> float | None:
        """By the rows that agree with the most of the file's path."""
        name = _split(str(file.absolute()))
        namesakes = self._files[name.stem]
        entries = [
            entry
            for entry in self._entries.get(name.stem, [])
            if all(_fit(entry.name, other) <= _fit(entry.name, name) for other in namesakes)
        ]
        if not entries:
            return None
        first = max(entries, key=lambda entry: _fit(entry.name, name))
        for other in entries:
            if _fit(other.name, name) == _fit(first.name, name) and other.bpm != first.bpm:
                raise BeatlightError(
                    f"{self._path}: lines {first.line} and {other.line} give two tempi for "
                    f"{file}; keep one, or add their folders to the names"
                )
        return first.bpm
