"""What the methods that judge a file a window at a time have in common."""

import math
from abc import ABC, abstractmethod
from collections import deque
from typing import NamedTuple

import numpy as np

from beatlight.analysis.estimate import Candidate, Estimate, Reading, Values
from beatlight.analysis.methods.shared.periodicity import SAME_TEMPO, likeness, plain_octave
from beatlight.analysis.methods.shared.series import Windows
from beatlight.analysis.methods.shared.vote import vote
from beatlight.analysis.plots.panels import Panel, Trace
from beatlight.config.analysis import WindowedSettings
from beatlight.tracking.chunks import clean_samples

# Two bars: anything shorter has no beat that can be told from chance.
SHORTEST_S = 3.5
# `min_confidence` is for a window this long. Chance grows as the root of how much shorter one is.
REFERENCE_WINDOW_S = 20
# In a long recording of talk a few windows pass by luck.
LEAST_SHARE_WITH_BEAT = 0.25
# A steady tone ripples regularly in any onset curve, but its power does not swell.
SWELL_FRAME_S, SWELL_RATIO, FEWEST_SWELLS = 0.1, 1.05, 4
SILENT_POWER = 1e-14


class Finding(NamedTuple):
    """Holds what a method made of one window."""

    candidates: list[Candidate]  # best first
    onsets: Values
    rate_hz: float  # of the onsets
    panels: list[Panel]


class _Swells:
    """Remembers the recent moments at which the sound grew louder."""

    def __init__(self, sample_rate: int) -> None:
        length = round(SWELL_FRAME_S * sample_rate)
        self._frames = Windows(length, length // 2)
        self._hop_s = self._frames.hop / sample_rate
        self._weights = np.hanning(length) / np.hanning(length).sum()
        self._power, self._count = math.inf, 0
        self._times_s: deque[float] = deque()

    def process(self, samples: Values) -> None:
        for frame in self._frames.process(samples):
            power = float(np.square(frame - frame @ self._weights) @ self._weights)
            if power > SWELL_RATIO * self._power + SILENT_POWER:
                self._times_s.append(self._count * self._hop_s)
            self._power, self._count = power, self._count + 1

    def count(self, start_s: float, end_s: float) -> int:
        """Returns the number of swells between these times, and forgets the earlier ones."""
        while self._times_s and self._times_s[0] < start_s:
            self._times_s.popleft()
        heard_s = end_s - 2 * SWELL_FRAME_S  # later frames may still be waiting for samples
        return sum(time_s < heard_s for time_s in self._times_s)


class WindowedMethod(ABC):
    """Reduces the audio to a slow series, judges each window of that, and lets them vote."""

    def __init__(self, sample_rate: int, series_rate_hz: float, settings: WindowedSettings) -> None:
        self.rate_hz = series_rate_hz
        self.bpm_range = settings.min_bpm, settings.max_bpm
        self.readings: list[Reading] = []
        self._min_confidence = settings.min_confidence
        self._windows = Windows(
            round(settings.window_s * series_rate_hz), round(settings.hop_s * series_rate_hz)
        )
        self._swells = _Swells(sample_rate)
        self._window_count = self._sounding_count = 0
        self._clearest: tuple[float, list[Panel]] = -1, []
        self._estimate = Estimate()

    @abstractmethod
    def reduce(self, samples: Values) -> Values:
        """Turns samples into the next values of the slow series, along the first axis."""

    @abstractmethod
    def judge(self, window: Values, times_s: Values) -> Finding:
        """Finds the likely tempi of one window of the series, whose last axis is time."""

    def accept(self, reading: Reading, finding: Finding) -> None:
        """Keeps the reading of a window that has a beat."""
        self.readings.append(reading)

    def pass_over(self, time_s: float) -> None:  # noqa: B027
        """Notes a window that is silent or steady, and so is not judged."""

    def process(self, samples: Values) -> None:
        cleaned = samples.astype(np.float64)  # a copy: the other methods get the same block
        clean_samples(cleaned)
        self._swells.process(cleaned)
        for window in self._windows.process(self.reduce(cleaned)):
            self._read(window)

    def finish(self) -> Estimate:
        rest = self._windows.pending
        if not self._window_count and len(rest) >= SHORTEST_S * self.rate_hz:
            self._read(rest.T)
        if len(self.readings) >= LEAST_SHARE_WITH_BEAT * self._sounding_count:
            self._estimate = vote(self.readings, self._sounding_count)
        return self._estimate

    def panels(self) -> list[Panel]:
        """Returns the panels of the clearest window, and then one with every window's reading."""
        times_s = [reading.time_s for reading in self.readings]
        traces = [Trace("a window", times_s, [reading.bpm for reading in self.readings], "dots")]
        bpm = self._estimate.bpm
        if bpm:
            end = self._window_count * self._windows.hop + len(self._windows.pending)
            traces.append(Trace("the file", [0, end / self.rate_hz], [bpm, bpm], "dashed"))
        return [*self._clearest[1], Panel("Readings", "BPM", traces, y_range=self.bpm_range)]

    def _in_plain_octave(self, finding: Finding) -> list[Candidate]:
        if not finding.candidates:
            return []
        best = finding.candidates[0]
        bpm = plain_octave(finding.onsets, finding.rate_hz, best.bpm, self.bpm_range)
        others = [each for each in finding.candidates if abs(each.bpm / bpm - 1) > SAME_TEMPO]
        return [Candidate(bpm, best.strength), *others]

    def _read(self, window: Values) -> None:
        """Judges one window, and accepts its tempo if that is clearer than chance."""
        first = self._window_count * self._windows.hop
        times_s = (first + np.arange(window.shape[-1])) / self.rate_hz
        self._window_count += 1
        if self._swells.count(times_s[0], times_s[-1]) < FEWEST_SWELLS:
            self.pass_over(float(times_s.mean()))
            return
        self._sounding_count += 1
        finding = self.judge(window, times_s)
        candidates = self._in_plain_octave(finding)
        bpm = candidates[0].bpm if candidates else None
        confidence = likeness(finding.onsets, finding.rate_hz, bpm) if bpm else 0.0
        if confidence > self._clearest[0]:
            self._clearest = confidence, finding.panels
        chance = math.sqrt(REFERENCE_WINDOW_S / (times_s[-1] - times_s[0]))
        if bpm and confidence > self._min_confidence * chance:
            reading = Reading(float(times_s.mean()), bpm, confidence, tuple(candidates))
            self.accept(reading, finding)
