"""`tempogram`: the Fourier transform of the spectral flux, window by window."""

from dataclasses import replace

import numpy as np

from beatlight.analysis.estimate import Estimate, Reading, Values
from beatlight.analysis.methods.shared import periodicity
from beatlight.analysis.methods.shared.series import Spectrogram
from beatlight.analysis.methods.shared.windowed import (
    Finding,
    WindowedMethod,
)
from beatlight.analysis.plots.panels import Columns, Panel, Trace
from beatlight.config.analysis import TempogramSettings
from beatlight.tracking.onsets.spectral_flux import SILENT_NORM

# Frames overlap, so a rise is spread over two.
RISE_FRAMES = 2
# Zero padding puts the transform's bins no further apart than this.
BIN_BPM = 0.2
TRIPLE_BEATS, QUADRUPLE_BEATS = (3, 6), (4, 8)
# Where bars of three and of four fit alike, as with a metronome, four is the likelier.
TRIPLE_MARGIN = 0.04
# Tempi in the picture are four steps of the grid apart.
PICTURE_STEP = 4


class Tempogram(WindowedMethod):
    """Finds the tempo of each window from the spectrum of its onsets, and also the meter."""

    def __init__(self, sample_rate: int, settings: TempogramSettings) -> None:
        self._spectrogram = Spectrogram(sample_rate, settings.frames_per_s)
        super().__init__(sample_rate, self._spectrogram.rate_hz, settings)
        self._grid = periodicity.tempo_grid(*self.bpm_range)
        self._harmonics_bpm = self._grid[:, None] * settings.harmonics
        self._fft_length = 1 << round(60 * self.rate_hz / BIN_BPM).bit_length()
        self._bins_bpm = 60 * np.fft.rfftfreq(self._fft_length, 1 / self.rate_hz)
        self._accents: Values = np.zeros(0)  # of the window that was judged last
        self._last_roots: Values = np.zeros((0, len(self._spectrogram.hz)))
        self._columns = Columns()
        self._leanings_to_three: list[float] = []

    def reduce(self, samples: Values) -> Values:
        """Returns two columns: the flux, and the same unscaled, which keeps the bar's accents."""
        # The root lets snares and hi-hats count beside the bass.
        roots = np.concatenate([self._last_roots, np.sqrt(self._spectrogram.process(samples))])
        new, self._last_roots = slice(len(self._last_roots), None), roots[-RISE_FRAMES:]
        shapes = roots / np.maximum(np.linalg.norm(roots, axis=1, keepdims=True), SILENT_NORM)
        gains = (periodicity.rises(spectra, RISE_FRAMES)[new] for spectra in (shapes, roots))
        return np.column_stack([np.linalg.norm(each, axis=1) for each in gains])

    def judge(self, window: Values, times_s: Values) -> Finding:
        flux, self._accents = window
        tapered = (flux - flux.mean()) * np.hanning(len(flux))
        magnitudes = abs(np.fft.rfft(tapered, self._fft_length))
        # Busy music has little at the beat's own rate, and much at its multiples.
        scores = np.interp(self._harmonics_bpm, self._bins_bpm, magnitudes, right=0).sum(axis=1)
        self._columns.add(float(times_s.mean()), scores[::PICTURE_STEP] / (scores.max() or 1))
        candidates = periodicity.strongest_peaks(
            self._grid, scores * periodicity.preference(self._grid)
        )
        panel = Panel("Spectral flux, in the clearest window", "flux", [Trace("", times_s, flux)])
        return Finding(candidates, flux, self.rate_hz, [panel])

    def accept(self, reading: Reading, finding: Finding) -> None:
        super().accept(reading, finding)
        triple, quadruple = (
            periodicity.likeness(self._accents, self.rate_hz, reading.bpm, beats)
            for beats in (TRIPLE_BEATS, QUADRUPLE_BEATS)
        )
        self._leanings_to_three.append(triple - quadruple)

    def pass_over(self, time_s: float) -> None:
        self._columns.add(time_s, np.zeros_like(self._grid[::PICTURE_STEP]))

    def finish(self) -> Estimate:
        estimate = super().finish()
        if estimate.bpm is None:
            return replace(estimate, tempo_over_time=())
        leanings = [
            leaning
            for leaning, reading in zip(self._leanings_to_three, self.readings, strict=True)
            if abs(reading.bpm / estimate.bpm - 1) <= periodicity.SAME_TEMPO
        ]
        return replace(
            estimate,
            meter=3 if sum(leanings) > TRIPLE_MARGIN * len(leanings) else 4,
            tempo_over_time=tuple((reading.time_s, reading.bpm) for reading in self.readings),
        )

    def panels(self) -> list[Panel]:
        *flux, readings = super().panels()
        heatmap = self._columns.heatmap("share of the strongest", self._grid[::PICTURE_STEP])
        return [*flux, readings._replace(title="Tempogram", heatmap=heatmap)]
