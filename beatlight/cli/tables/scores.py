"""Formats the tables that `compare` prints and writes."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from beatlight.analysis.comparison.scores import Score, Summary
from beatlight.cli.tables import Cell, csv_line, markdown
from beatlight.errors import printable

Scores = Mapping[str, Score]  # of one file, by method

NARROWEST_COLUMN = len("no beat ")
SUMMARY_COLUMNS = {
    "Files": "d",
    "No beat": "d",
    "Within 4%": ".0%",
    "Or an octave": ".0%",
    "Mean diff": ".2f",
    "Median diff": ".2f",
    "Median diff %": ".2f",
    "Beat F": ".3f",
}


def file_header(methods: Sequence[str]) -> str:
    """Returns the heading of the table that has a line for each file."""
    columns = [f"{name} ".rjust(NARROWEST_COLUMN) for name in ("Reference", *methods)]
    return " ".join([*columns, "File"])


def file_line(path: Path, scores: Scores) -> str:
    """Returns a file's known tempo and each method's, with a * on those that are off."""
    cells = [f"{next(iter(scores.values())).reference_bpm:9.2f} "]
    for name, score in scores.items():
        mark = " " if score.is_near() else "*"
        cell = f"{score.bpm:.2f}{mark}" if score.bpm else f"no beat{mark}"
        cells.append(cell.rjust(max(len(name) + 1, NARROWEST_COLUMN)))
    return " ".join([*cells, printable(path)])


def summary_table(summaries: Mapping[str, Summary]) -> str:
    rows = [["Method", *SUMMARY_COLUMNS]]
    for name, summary in summaries.items():
        figures = zip(summary, SUMMARY_COLUMNS.values(), strict=True)
        rows.append(
            [name, *("" if value is None else format(value, form) for value, form in figures)]
        )
    return markdown(rows)


def _rounded(*figures: float | None) -> list[Cell]:
    return [figure and round(figure, 4) for figure in figures]


def files_csv(files: Mapping[Path, Scores]) -> Iterator[str]:
    """Yields the lines of `files.csv`, which has a row for each file and method."""
    yield csv_line(
        ["file", "method", "reference_bpm", "bpm", "difference_percent", "beat_f_measure"]
    )
    for path, scores in files.items():
        for name, score in scores.items():
            figures = score.reference_bpm, score.bpm, score.difference_percent, score.f_measure
            yield csv_line([str(path), name, *_rounded(*figures)])


def summary_csv(summaries: Mapping[str, Summary]) -> Iterator[str]:
    """Yields the lines of `summary.csv`, which has a row for each method."""
    yield csv_line(["method", *Summary._fields])
    for name, summary in summaries.items():
        yield csv_line([name, *_rounded(*summary)])
