"""Reads a `.beats` file: a line a beat, its time in seconds first."""

import re
from itertools import takewhile
from pathlib import Path

import numpy as np

from beatlight.analysis.comparison.known_text import read_text
from beatlight.analysis.estimate import Values
from beatlight.errors import BeatlightError

# Wide of any music, yet milliseconds or sample counts fall outside.
SLOWEST_BPM, FASTEST_BPM = 10, 1000
# Intervals further than this from the median are breaks or missed beats.
USUAL_INTERVAL = 0.25
# Over three days of music.
MOST_LINES = 500_000
NUMBER_CELL = re.compile(r"""^["' ]*[-+]?[.,]?\d|[\t;,]["' ]*[\d.]+["' ]*$""")


def read_beats(path: Path) -> Values:
    """Returns the file's beat times in order. It allows headings, comments and decimal commas."""
    text = read_text(path).rstrip()
    if text.count("\n") >= MOST_LINES:
        raise BeatlightError(f"{path}: over {MOST_LINES:,} lines; give one line to each beat")
    lines = [line.partition("#")[0].rstrip() for line in text.split("\n")]
    rows = [(number, line) for number, line in enumerate(lines, 1) if line.strip(',;" \t')]
    heading = takewhile(lambda row: not NUMBER_CELL.search(row[1]), rows[:-1])
    rows = rows[len(list(heading)) :]  # a title, or the columns' names
    if all(line[0] in "\t,;" for _, line in rows):  # an empty first column
        rows = [(number, line.lstrip("\t,;")) for number, line in rows]
    comma_is_decimal = not any("." in line for _, line in rows)
    first_cell = re.compile(r"\"[^\"]*\"|[^\s;|]*" if comma_is_decimal else r"[^\s;|,]*")
    times = []
    for number, line in rows:
        cell = first_cell.findall(line.lstrip(" "))[0].strip("\"' ")
        try:
            times.append(float(cell.replace(",", ".")))
        except ValueError:
            times.append(np.nan)
        if not abs(times[-1]) < 1e9:
            raise BeatlightError(
                f'{path}, line {number}: "{cell[:40]}" is no time; begin each line with seconds'
            )
    beats = np.unique(times)
    bpm = tempo_of(beats)
    if bpm and not SLOWEST_BPM <= bpm <= FASTEST_BPM:
        raise BeatlightError(f"{path}: its beats make {bpm:.3g} BPM; give their times in seconds")
    return beats


def tempo_of(beats: Values) -> float | None:
    """Returns the tempo of these beats, or None if there are fewer than two.

    It takes the mean of the usual intervals, because the median of rounded times is rounded too.
    """
    intervals = np.diff(beats)
    if not len(intervals):
        return None
    middle = np.sort(intervals)[len(intervals) // 2]
    return float(60 / intervals[abs(intervals / middle - 1) <= USUAL_INTERVAL].mean())
