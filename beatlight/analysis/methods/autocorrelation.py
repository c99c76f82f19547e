"""`autocorrelation`: the spacing of the lags at which the bass's energy repeats."""

import numpy as np

from beatlight.analysis.estimate import Candidate, Values
from beatlight.analysis.methods.shared import periodicity
from beatlight.analysis.methods.shared.bass import OVERSAMPLING, attacks, thinning
from beatlight.analysis.methods.shared.series import Decimator
from beatlight.analysis.methods.shared.windowed import Finding, WindowedMethod
from beatlight.analysis.plots.panels import Panel, Trace
from beatlight.config.analysis import AutocorrelationSettings

# A peak this near to a whole number of beats belongs to the beat's series.
ON_BEAT_S = 0.02
SERIES_BEATS = np.arange(1, 9)
# More of the picture would be a blur.
SHOWN_S = 6


class Autocorrelation(WindowedMethod):
    """Finds the tempo from the lags at which the bass's attacks repeat."""

    def __init__(self, sample_rate: int, settings: AutocorrelationSettings) -> None:
        from scipy import signal

        self._settings = settings
        self._decimator = Decimator(sample_rate, OVERSAMPLING * settings.cutoff_hz)
        super().__init__(sample_rate, self._decimator.rate_hz, settings)
        self._low_pass = signal.butter(
            settings.order, settings.cutoff_hz, fs=self.rate_hz, output="sos"
        )
        self._grid = periodicity.tempo_grid(*self.bpm_range)

    def reduce(self, samples: Values) -> Values:
        return self._decimator.process(samples)

    def judge(self, window: Values, times_s: Values) -> Finding:
        from scipy import ndimage, signal

        settings, step = self._settings, thinning(self.rate_hz)
        rate_hz = self.rate_hz / step
        energy = signal.sosfiltfilt(self._low_pass, window - window.mean()) ** 2
        smooth = ndimage.uniform_filter1d(energy, round(settings.smoothing_ms * self.rate_hz / 1e3))
        onsets = attacks(smooth[::step], rate_hz)
        sums = periodicity.autocorrelation(onsets)
        lags_s = np.arange(len(sums)) / rate_hz
        # From twice the mean, this is the line that a curve with no pattern would follow.
        threshold = np.linspace(settings.threshold * sums.mean(), 0, len(sums))
        distance = max(settings.peak_distance_s * rate_hz, 1)
        peaks = signal.find_peaks(sums, threshold, distance=distance)[0]

        # Peaks come at every subdivision too, so the beat's series is picked out first.
        phrases_s = 60 * periodicity.PHRASE_BEATS / self._grid[:, None]
        excess = np.interp(phrases_s, lags_s, sums - threshold, right=0).sum(axis=1)
        series = periodicity.strongest_peaks(
            self._grid, excess * periodicity.preference(self._grid)
        )
        peaks_s = periodicity.between_frames(sums, peaks) / rate_hz
        candidates = []
        for bpm, strength in series:
            spacing_s = _median_spacing_s(peaks_s, 60 / bpm)
            if spacing_s:
                candidates.append(Candidate(60 / spacing_s, strength))

        shown, lags = slice(round(SHOWN_S * self.rate_hz)), slice(round(SHOWN_S * rate_hz))
        peaks = peaks[peaks < lags.stop]
        energies = [
            Trace("squared", times_s[shown], energy[shown], "faint"),
            Trace("smoothed", times_s[shown], smooth[shown]),
        ]
        repeats = [
            Trace("autocorrelation", lags_s[lags], sums[lags]),
            Trace("threshold", lags_s[lags], threshold[lags], "dashed"),
            Trace("peaks", lags_s[peaks], sums[peaks], "dots"),
        ]
        panels = [
            Panel("Energy of the bass, as the clearest window begins", "energy", energies),
            Panel("Autocorrelation of its rises", "share of lag 0", repeats, "lag (s)"),
        ]
        return Finding(candidates, onsets, rate_hz, panels)


def _median_spacing_s(peaks_s: Values, period_s: float) -> float | None:
    """Refines a rough period by the peaks at its multiples. Returns None for fewer than two."""
    on_beat, beats = np.nonzero(abs(peaks_s[:, None] - SERIES_BEATS * period_s) < ON_BEAT_S)
    return float(np.median(peaks_s[on_beat] / SERIES_BEATS[beats])) if len(beats) > 1 else None
