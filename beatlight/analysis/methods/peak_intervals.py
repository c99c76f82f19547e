"""`peak-intervals`: the commonest interval between the bass's strongest attacks."""

import numpy as np
from numpy.typing import NDArray

from beatlight.analysis.estimate import Values
from beatlight.analysis.methods.shared.bass import OVERSAMPLING, attacks, thinning
from beatlight.analysis.methods.shared.intervals import TempoGroups
from beatlight.analysis.methods.shared.periodicity import between_frames
from beatlight.analysis.methods.shared.series import Decimator
from beatlight.analysis.methods.shared.windowed import Finding, WindowedMethod
from beatlight.analysis.plots.panels import Panel, Trace
from beatlight.config.analysis import PeakIntervalsSettings

# Scaling by the very highest value would let one thump push every beat under the threshold.
FULL_SCALE_PERCENTILE = 99.5


class PeakIntervals(WindowedMethod):
    """Finds the tempo from the intervals between the bass's strongest attacks."""

    def __init__(self, sample_rate: int, settings: PeakIntervalsSettings) -> None:
        from scipy import signal

        self._settings = settings
        self._decimator = Decimator(sample_rate, OVERSAMPLING * settings.cutoff_hz)
        super().__init__(sample_rate, self._decimator.rate_hz, settings)
        corner = 2 * self.rate_hz * np.tan(np.pi * settings.cutoff_hz / self.rate_hz)
        analogue = [corner**2], [1, corner / settings.q, corner**2]
        self._low_pass = signal.bilinear(*analogue, self.rate_hz)

    def reduce(self, samples: Values) -> Values:
        return self._decimator.process(samples)

    def judge(self, window: Values, times_s: Values) -> Finding:
        from scipy import ndimage, signal

        bass = signal.lfilter(*self._low_pass, window - window.mean())
        step = thinning(self.rate_hz)
        rate_hz, times_s = self.rate_hz / step, times_s[::step]
        curve = attacks(ndimage.uniform_filter1d(bass**2, 2 * step)[::step], rate_hz)
        curve = curve / (np.percentile(curve, FULL_SCALE_PERCENTILE) or 1)
        peaks, threshold = self._enough_peaks(curve, rate_hz)
        peaks_s = between_frames(curve, peaks) / rate_hz
        groups = TempoGroups(peaks_s, self.bpm_range, self._settings.group_percent / 100)
        traces = [
            Trace("attacks", times_s, curve),
            Trace(f"threshold {threshold:.2f}", times_s[[0, -1]], [threshold] * 2, "dashed"),
            Trace(f"{len(peaks)} peaks", times_s[peaks], curve[peaks], "dots"),
        ]
        panels = [Panel("Bass, in the clearest window", "normalised", traces), groups.panel()]
        return Finding(groups.ranked(), curve, rate_hz, panels)

    def _enough_peaks(self, curve: Values, rate_hz: float) -> tuple[NDArray[np.intp], float]:
        """Lowers a threshold until enough peaks pass it, and returns them with the threshold."""
        from scipy import signal

        settings = self._settings
        peaks = signal.find_peaks(curve, distance=settings.skip_s * rate_hz)[0]
        threshold, lowest = settings.first_threshold, settings.last_threshold
        while threshold > lowest and np.sum(curve[peaks] >= threshold) < settings.peaks:
            threshold = max(threshold - settings.threshold_step, lowest)
        return peaks[curve[peaks] >= threshold], threshold
