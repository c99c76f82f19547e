"""Finds what `compare` takes to be the truth about a file."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from beatlight.analysis.comparison.known_beats import read_beats, tempo_of
from beatlight.analysis.comparison.known_tempi import KnownTempi
from beatlight.analysis.comparison.scores import Score, beat_score
from beatlight.analysis.estimate import Values
from beatlight.analysis.excerpt import Trim
from beatlight.analysis.job import Result
from beatlight.analysis.methods.bpm_tools import BPM_TOOLS

BEATS = "beats"


class Reference(NamedTuple):
    """Holds the true tempo of a file, and its true beats if they are known."""

    bpm: float | None  # None: bpm-tools is to say, as the file is read
    beats: Values | None

    def score(self, result: Result, method: str, trim: Trim) -> Score | None:
        """Scores one method's result. Returns None if bpm-tools is the truth and heard nothing."""
        estimate, f_measure = result.estimates[method], None
        if self.beats is not None and estimate.beats is not None:
            found = [time_s for time_s, _ in estimate.beats]
            f_measure = beat_score(self.beats, found, trim.start_s, trim.start_s + result.seconds)
        bpm = self.bpm or result.estimates[BPM_TOOLS].bpm
        return Score(bpm, estimate.bpm, f_measure) if bpm else None


def _beats_beside(file: Path) -> Values | None:
    for name in f"{file.name}.beats", f"{file.stem}.beats", f"{file.stem}.BEATS":
        path = file.with_name(name)
        if os.path.isfile(path):
            return read_beats(path)
    return None


def open_references(
    source: str, files: Sequence[Path], trim: Trim
) -> Callable[[Path], Reference | None]:
    """Returns a function that gives a file's reference, or None if it has none.

    `source` is `beats`, `bpm-tools` or a CSV file. Known beats are scored with any of them.
    """
    table = None if source in (BEATS, BPM_TOOLS) else KnownTempi(Path(source), files)

    def look_up(file: Path) -> Reference | None:
        beats = _beats_beside(file)
        if source == BPM_TOOLS:
            return Reference(None, beats)
        bpm = None
        if table:
            bpm = table.bpm_of(file)
        elif beats is not None:
            bpm = tempo_of(beats[(beats >= trim.start_s) & (beats <= trim.start_s + trim.seconds)])
        return Reference(bpm, beats) if bpm else None

    return look_up
