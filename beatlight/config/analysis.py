"""Declares the `analysis` section. It is here so that `run` need not load the methods."""

from typing import Annotated, Literal

from msgspec import Meta

from beatlight.settings import SettingError, Settings
from beatlight.tracking.onsets.band_flux import WEIGHTS
from beatlight.tracking.settings import FASTEST_BPM, SLOWEST_BPM

MethodName = Literal["resonator", "energy-flux", "peak-intervals", "autocorrelation", "tempogram"]
Bpm = Annotated[float, Meta(ge=SLOWEST_BPM, le=FASTEST_BPM, description="An end of the range")]
WindowS = Annotated[float, Meta(ge=4, le=60, description="How much audio one reading is of")]
HopS = Annotated[float, Meta(ge=0.5, le=60, description="From one reading to the next")]
MinConfidence = Annotated[float, Meta(ge=0, le=1, description="A window below it has no beat")]
FramesPerS = Annotated[float, Meta(ge=20, le=200, description="Spectra a second")]
CutoffHz = Annotated[float, Meta(ge=50, le=1000, description="Of the low-pass filter")]
Threshold = Annotated[float, Meta(ge=0.01, le=1, description="A share of the strongest attacks")]


class WindowedSettings(Settings, frozen=True, kw_only=True):
    """The keys shared by the methods that read a file in overlapping windows."""

    min_bpm: Bpm = 60
    max_bpm: Bpm = 200
    window_s: WindowS = 20
    hop_s: HopS = 5
    min_confidence: MinConfidence = 0.1

    def __post_init__(self) -> None:
        if not self.min_bpm < self.max_bpm:
            raise SettingError("min_bpm", f"must be below max_bpm, which is {self.max_bpm:g}")


class EnergyFluxSettings(WindowedSettings, frozen=True, kw_only=True):
    """The keys of the `energy-flux` method."""

    min_bpm: Bpm = 70
    max_bpm: Bpm = 180
    hop_s: HopS = 2
    min_confidence: MinConfidence = 0.12  # its few loud peaks line up by chance more often
    frames_per_s: FramesPerS = 100
    weights: Annotated[
        tuple[Annotated[float, Meta(ge=0, le=100)], ...],
        Meta(min_length=4, max_length=4, description="How much each band counts, lowest first"),
    ] = tuple(WEIGHTS.tolist())
    peak_frames: Annotated[
        int, Meta(ge=1, le=50, description="A peak tops this many frames each side")
    ] = 5
    deviations: Annotated[
        float, Meta(ge=0, le=10, description="A peak stands this far above the window's mean")
    ] = 1.5
    group_percent: Annotated[
        float, Meta(ge=0.5, le=10, description="The width of a group of like tempi")
    ] = 2
    history: Annotated[int, Meta(ge=1, le=100, description="Estimates that are smoothed")] = 8


class PeakIntervalsSettings(WindowedSettings, frozen=True, kw_only=True):
    """The keys of the `peak-intervals` method."""

    cutoff_hz: CutoffHz = 150
    q: Annotated[float, Meta(ge=0.1, le=10, description="The low-pass filter's resonance")] = 1
    first_threshold: Threshold = 0.9
    last_threshold: Threshold = 0.3
    threshold_step: Threshold = 0.05
    peaks: Annotated[int, Meta(ge=2, le=1000, description="Enough peaks for one window")] = 30
    skip_s: Annotated[float, Meta(ge=0.05, le=1, description="The least between peaks")] = 0.25
    group_percent: Annotated[
        float, Meta(ge=0.5, le=10, description="The width of a group of like tempi")
    ] = 5

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.last_threshold > self.first_threshold:
            problem = f"must not be above first_threshold, which is {self.first_threshold:g}"
            raise SettingError("last_threshold", problem)


class AutocorrelationSettings(WindowedSettings, frozen=True, kw_only=True):
    """The keys of the `autocorrelation` method."""

    min_confidence: MinConfidence = 0.12  # it seeks the likeness that confidence measures
    cutoff_hz: CutoffHz = 300
    order: Annotated[int, Meta(ge=1, le=10, description="The order of the Butterworth filter")] = 5
    smoothing_ms: Annotated[
        float, Meta(ge=5, le=100, description="How long the energy is smoothed over")
    ] = 10
    threshold: Annotated[
        float, Meta(ge=0, le=10, description="At lag 0, in means; it falls to 0 at the last lag")
    ] = 2
    peak_distance_s: Annotated[
        float, Meta(ge=0.01, le=1, description="The least between peaks")
    ] = 0.07


class TempogramSettings(WindowedSettings, frozen=True, kw_only=True):
    """The keys of the `tempogram` method."""

    window_s: WindowS = 12
    hop_s: HopS = 1
    frames_per_s: FramesPerS = 100
    harmonics: Annotated[
        tuple[Annotated[float, Meta(ge=0.25, le=8)], ...],
        Meta(min_length=1, max_length=8, description="Multiples of a tempo that count for it"),
    ] = (1, 2, 4)


class AnalysisSettings(Settings, frozen=True, kw_only=True):
    """The `analysis` section: the usual method, and each method's keys."""

    method: Annotated[MethodName, Meta(description="What `analyze` uses")] = "resonator"
    energy_flux: EnergyFluxSettings = EnergyFluxSettings()
    peak_intervals: PeakIntervalsSettings = PeakIntervalsSettings()
    autocorrelation: AutocorrelationSettings = AutocorrelationSettings()
    tempogram: TempogramSettings = TempogramSettings()
