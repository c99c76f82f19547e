"""`energy-flux`: the intervals between peaks of the energy's rise in four bands."""

from collections import deque
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from beatlight.analysis.estimate import Reading, Values
from beatlight.analysis.methods.shared.intervals import TempoGroups
from beatlight.analysis.methods.shared.periodicity import SAME_TEMPO, between_frames, rises
from beatlight.analysis.methods.shared.series import Spectrogram
from beatlight.analysis.methods.shared.windowed import (
    Finding,
    WindowedMethod,
)
from beatlight.analysis.plots.panels import Panel, Trace
from beatlight.config.analysis import EnergyFluxSettings
from beatlight.tracking.onsets.band_flux import EDGES_HZ

# Frames overlap, so a rise is spread over two.
RISE_FRAMES = 2


def smoothed(estimates: list[float]) -> float:
    """Averages recent tempi without the highest and the lowest, and favours the latest."""
    bpm = np.array(estimates)
    kept = np.sort(np.argsort(bpm)[1:-1]) if len(bpm) > 2 else np.arange(len(bpm))
    # The mean of a tempo and its double is neither, so only those near the middle one count.
    middle = np.sort(bpm[kept])[len(kept) // 2]
    kept = kept[abs(bpm[kept] / middle - 1) <= SAME_TEMPO]
    return float(np.average(bpm[kept], weights=kept + 1))


class EnergyFlux(WindowedMethod):
    """Finds the tempo from the intervals between sudden rises of energy."""

    def __init__(self, sample_rate: int, settings: EnergyFluxSettings) -> None:
        self._settings = settings
        self._spectrogram = Spectrogram(sample_rate, settings.frames_per_s)
        super().__init__(sample_rate, self._spectrogram.rate_hz, settings)
        hz = self._spectrogram.hz
        self._bands = np.array([(hz >= low) & (hz < high) for low, high in pairwise(EDGES_HZ)]).T
        self._recent: deque[float] = deque(maxlen=settings.history)

    def reduce(self, samples: Values) -> Values:
        # The root of the energy: or the few loudest hits would be the only peaks.
        return np.asarray(np.sqrt(np.square(self._spectrogram.process(samples)) @ self._bands))

    def judge(self, window: Values, times_s: Values) -> Finding:
        settings, reach = self._settings, self._settings.peak_frames
        flux = rises(window.T, RISE_FRAMES) @ np.array(settings.weights)
        threshold = flux.mean() + settings.deviations * flux.std()
        highest = sliding_window_view(np.pad(flux, reach), 2 * reach + 1).max(axis=1)
        peaks = np.flatnonzero((flux == highest) & (flux > threshold))
        peaks_s = between_frames(flux, peaks) / self.rate_hz
        groups = TempoGroups(peaks_s, self.bpm_range, settings.group_percent / 100)
        traces = [
            Trace("flux", times_s, flux),
            Trace("threshold", times_s[[0, -1]], [threshold, threshold], "dashed"),
            Trace("peaks", times_s[peaks], flux[peaks], "dots"),
        ]
        panels = [Panel("Four-band flux, in the clearest window", "flux", traces), groups.panel()]
        return Finding(groups.ranked(), flux, self.rate_hz, panels)

    def accept(self, reading: Reading, finding: Finding) -> None:
        self._recent.append(reading.bpm)
        super().accept(reading._replace(bpm=smoothed(list(self._recent))), finding)
