"""Formats a file's tempo for `analyze`: as a row of a table, as JSON or as CSV."""

import json
from collections.abc import Callable
from typing import Any, NamedTuple

from beatlight.analysis.job import Job, Result
from beatlight.cli.tables import csv_line
from beatlight.errors import printable

Record = dict[str, Any]

CSV_COLUMNS = ("file", "method", "bpm", "confidence", "meter", "seconds")
TABLE_ROW = "{:>9}  {:>10}  {:>5}  {:<20}  {}\n"


def record(job: Job, result: Result, method: str) -> Record:
    """Returns one method's result for one file, under the keys that `--json` prints."""
    estimate = result.estimates[method]
    fields = {
        "file": str(job.path),
        "method": method,
        "bpm": estimate.bpm and round(estimate.bpm, 2),
        "confidence": round(estimate.confidence, 3),
        "candidates": [
            {"bpm": round(bpm, 2), "strength": round(strength, 3)}
            for bpm, strength in estimate.candidates
        ],
        "meter": estimate.meter,
        "seconds": round(result.seconds, 3),
    }
    if result.is_too_short(method):
        fields["too_short"] = True
    if estimate.outside_bpm:
        fields["outside_bpm"] = round(estimate.outside_bpm, 1)
    if estimate.tempo_over_time is not None:
        fields["tempo_over_time"] = [
            {"time": round(time_s, 2), "bpm": round(bpm, 2)}
            for time_s, bpm in estimate.tempo_over_time
        ]
    return fields


def _next_candidates(fields: Record) -> str:
    """Lists the tempi that came after the best one."""
    return " ".join(f"{candidate['bpm']:.1f}" for candidate in fields["candidates"][1:])


def _table_line(fields: Record) -> str:
    bpm, meter = fields["bpm"], fields["meter"]
    return TABLE_ROW.format(
        f"{bpm:.2f}" if bpm else "too short" if "too_short" in fields else "no beat",
        f"{fields['confidence']:.2f}" if bpm else "",
        f"{meter}/4" if meter else "",
        _next_candidates(fields),
        printable(fields["file"]),
    )


class Style(NamedTuple):
    """One way to print results: a header, and a function that makes each file's line."""

    header: str
    line: Callable[[Record], str]


FORMS = {
    "table": Style(
        TABLE_ROW.format("BPM", "Confidence", "Meter", "Next candidates", "File"), _table_line
    ),
    "json": Style("", lambda fields: json.dumps(fields) + "\n"),
    "csv": Style(
        csv_line([*CSV_COLUMNS, "next_candidates"]),
        lambda fields: csv_line([*(fields[key] for key in CSV_COLUMNS), _next_candidates(fields)]),
    ),
}
