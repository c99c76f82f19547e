"""Reads a table of known tempi, however a spreadsheet saved it."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice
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
REMEMBERED_CELLS = 4096


class Row(NamedTuple):
    """A row of the table, with its line number in the file."""

    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class Layout(NamedTuple):
    """Says where in the table the names and the tempi are."""

    first_row: int
    file_column: int
    bpm_column: int
    width: int


class Name(NamedTuple):
    """A file's path in parts, spelled so that names can be compared."""

    folders: tuple[str, ...]
    stem: str
    suffix: str


class Entry(NamedTuple):
    """Holds the tempo from the first of the rows that fit a file best."""

    fit: tuple[int, bool, bool]
    line: int
    bpm: float
    rival_line: int | None = None  # of a row that fits as well, with another tempo


@lru_cache(REMEMBERED_CELLS)
def _bpm(cell: str) -> float | None:
    """Returns the cell's tempo, or None. No tempo reaches 1,000, so a comma is a decimal mark."""
    match = re.fullmatch(r"'?\+?(\d+(?:[.,]\d*)?(?:e\+?\d+)?)\s*(?:bpm)?", cell, re.IGNORECASE)
    return float(match[1].replace(",", ".")) if match else None


def _unwrapped(cell: str) -> str:
    """Returns a cell without padding, and without the ="..." that some programs put round text."""
    cell = cell.strip(" \t\n\u200b")
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"', 2) else cell


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    """Yields the rows that are not empty, one at a time: a huge table would fill the memory."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    for raw_cells in filter(any, reader):
        cells = list(map(_unwrapped, raw_cells))
        if any(cells):
            yield Row(reader.line_num, cells)


def _first_rows(text: str, delimiter: str) -> list[Row]:
    try:
        return list(islice(_rows(text, delimiter), MOST_TITLE_ROWS))
    except csv.Error:
        return []


def _column(header: Row, words: tuple[str, ...]) -> int | None:
    """Returns the column whose heading best fits one of these words, or None."""
    names = [re.findall(r"[^\W_]+", cell.casefold()) for cell in header.cells]
    whole = (index for word in words for index, name in enumerate(names) if "".join(name) == word)
    part = (index for word in words for index, name in enumerate(names) if word in name)
    return next(whole, next(part, None))


def _by_header(rows: list[Row]) -> Layout | None:
    """Finds the layout from a row of headings that names a file column and a tempo column."""
    for index, row in enumerate(rows):
        file_column, bpm_column = _column(row, FILE_WORDS), _column(row, BPM_WORDS)
        if file_column is not None and bpm_column is not None and file_column != bpm_column:
            return Layout(index + 1, file_column, bpm_column, len(row.cells))
    return None


def _by_content(rows: list[Row]) -> Layout | None:
    """Finds the layout of a table with no known headings, from a name beside a number."""
    for index, row in enumerate(rows):
        filled = [column for column, cell in enumerate(row.cells) if cell]
        numbers = [column for column in filled if _bpm(row.cells[column]) is not None]
        if numbers:
            names = [column for column in filled if column != numbers[-1]]
            return Layout(index, names[0], numbers[-1], filled[-1] + 1) if len(names) == 1 else None
    return None


@lru_cache(REMEMBERED_CELLS)
def _split(name: str) -> Name:
    """Splits a path into folders, stem and audio suffix. It takes either kind of slash."""
    *folders, last = re.split(r"[/\\]+", folded(name).replace("\xa0", " "))
    stem, dot, suffix = last.rpartition(".")
    if dot + suffix not in AUDIO_SUFFIXES:
        stem, suffix = last, ""
    # A leading apostrophe is how a spreadsheet marks text.
    return Name(
        tuple(folder.lstrip("'") for folder in folders), " ".join(stem.lstrip("'").split()), suffix
    )


def _fit(listed: Name, file: Name) -> tuple[int, bool, bool]:
    """Scores how well a row's name fits a file with the same stem. A higher score is better.

    Folders need not agree, since the table may be from another machine, but those that do count.
    """
    pairs = zip(reversed(listed.folders), reversed(file.folders), strict=False)
    agreed = [*(theirs == ours for theirs, ours in pairs), False].index(False)
    return agreed, agreed == len(listed.folders), listed.suffix == file.suffix


class KnownTempi:
    """Looks up the tempo of each file in a table."""

    def __init__(self, path: Path, files: Sequence[Path]) -> None:
        """Reads the table. Where files share a stem, a row applies to those that it fits best."""
        self._path = path
        self._files: dict[str, list[Name]] = defaultdict(list)
        for name in (_split(str(file.absolute())) for file in files):
            self._files[name.stem].append(name)
        self._entries: dict[Name, Entry] = {}
        text = read_text(path)
        delimiter, layout = self._find_layout(text)
        try:
            for row in islice(_rows(text, delimiter), layout.first_row, None):
                self._add(row, layout)
        except csv.Error as error:
            raise BeatlightError(f"{path}: not a table ({error}); check its quotes") from None

    def _find_layout(self, text: str) -> tuple[str, Layout]:
        """Returns the table's delimiter, and which columns hold the files and the tempi."""
        tables = {each: _first_rows(text, each) for each in DELIMITERS if each in text}
        for read in _by_header, _by_content:
            for delimiter, rows in tables.items():
                layout = read(rows)
                if layout:
                    return delimiter, layout
        raise BeatlightError(
            f'{self._path}: no tempi found in it; name two columns "file" and "bpm"'
        )

    def _add(self, row: Row, layout: Layout) -> None:
        """Reads one row, and keeps its tempo if it names one of the files."""
        name, cell = row.cell(layout.file_column), row.cell(layout.bpm_column)
        if any(row.cells[layout.width :]):
            raise self._fault(row, "too many cells; put quotes round any that holds a comma")
        if not name or cell.casefold() in NO_VALUE:
            return
        bpm = _bpm(cell)
        if bpm == 0:  # as libraries give for a track that they have not analysed
            return
        if bpm is None or not SLOWEST_BPM <= bpm <= FASTEST_BPM:
            advice = "write one such as 128 or 127.5, or nothing"
            raise self._fault(row, f'"{cell[:40]}" is no tempo; {advice}')
        listed = _split(name)
        namesakes = self._files.get(listed.stem)
        if namesakes:
            self._keep_if_best(listed, namesakes, row.line, bpm)

    def _keep_if_best(self, listed: Name, namesakes: list[Name], line: int, bpm: float) -> None:
        fits = [_fit(listed, file) for file in namesakes]
        best = max(fits)
        for file in (file for file, fit in zip(namesakes, fits, strict=True) if fit == best):
            kept = self._entries.get(file)
            if kept is None or best > kept.fit:
                self._entries[file] = Entry(best, line, bpm)
            elif best == kept.fit and bpm != kept.bpm and not kept.rival_line:
                self._entries[file] = kept._replace(rival_line=line)

    def _fault(self, row: Row, problem: str) -> BeatlightError:
        return BeatlightError(f"{self._path}, line {row.line}: {problem}")

    def bpm_of(self, file: Path) -> float | None:
        """Returns the file's tempo, or None. It raises if two equally good rows disagree."""
        entry = self._entries.get(_split(str(file.absolute())))
        if entry and entry.rival_line:
            raise BeatlightError(
                f"{self._path}: lines {entry.line} and {entry.rival_line} give two tempi for "
                f"{file}; keep one, or add their folders to the names"
            )
        return entry.bpm if entry else None
