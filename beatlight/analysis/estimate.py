"""Defines what a tempo method is, and the estimate that it gives."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from beatlight.analysis.plots.panels import Panel

Values = NDArray[np.floating]


class Candidate(NamedTuple):
    """A tempo that the music may have."""

    bpm: float
    strength: float  # compares the candidates of one estimate, and nothing else


class Reading(NamedTuple):
    """The tempo of one stretch of audio."""

    time_s: float
    bpm: float
    confidence: float
    candidates: tuple[Candidate, ...] = ()


@dataclass(frozen=True)
class Estimate:
    """Holds all that a method found. Times are seconds from the first sample that it heard."""

    bpm: float | None = None  # None: no beat
    confidence: float = 0.0  # 0 to 1
    candidates: tuple[Candidate, ...] = ()  # best first; `bpm` leads with a strength of 1
    meter: int | None = None
    tempo_over_time: tuple[tuple[float, float], ...] | None = None  # seconds and BPM
    beats: tuple[tuple[float, int], ...] | None = None  # seconds and position in the bar
    events: tuple[tuple[float, str], ...] = ()  # seconds, and the event as JSON, which is compact
    outside_bpm: float | None = None  # a clear tempo that the range leaves out


class Method(Protocol):
    """Hears a file once, in blocks of any size, and keeps only a summary of it."""

    def process(self, samples: Values) -> None: ...

    def finish(self) -> Estimate:
        """Returns the estimate for all that it has heard."""

    def panels(self) -> list[Panel]:
        """Returns what it saw, as panels to draw. Call it after `finish`."""
