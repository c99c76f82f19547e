"""The tempo methods, and the `analysis` section of the settings that they declare.

`run` imports this for the settings, so a method imports SciPy only when it is used.
"""

from collections.abc import Callable
from typing import Annotated, Any, Literal, get_args

from msgspec import Meta

from beatlight.analysis.estimate import Method
from beatlight.analysis.methods.autocorrelation import Autocorrelation, AutocorrelationSettings
from beatlight.analysis.methods.energy_flux import EnergyFlux, EnergyFluxSettings
from beatlight.analysis.methods.peak_intervals import PeakIntervals, PeakIntervalsSettings
from beatlight.analysis.methods.resonator import Resonator
from beatlight.analysis.methods.tempogram import Tempogram, TempogramSettings
from beatlight.settings import Settings

MethodName = Literal["resonator", "energy-flux", "peak-intervals", "autocorrelation", "tempogram"]
METHOD_NAMES: tuple[str, ...] = get_args(MethodName)
LIVE = "resonator"  # its settings are the `tempo` section
NEED_SCIPY = {"peak-intervals", "autocorrelation"}

# Each is made from a sample rate and its own settings.
METHODS: dict[str, Callable[[int, Any], Method]] = {
    LIVE: Resonator,
    "energy-flux": EnergyFlux,
    "peak-intervals": PeakIntervals,
    "autocorrelation": Autocorrelation,
    "tempogram": Tempogram,
}


class AnalysisSettings(Settings, frozen=True, kw_only=True):
    method: Annotated[MethodName, Meta(description="What `analyze` uses")] = "resonator"
    energy_flux: EnergyFluxSettings = EnergyFluxSettings()
    peak_intervals: PeakIntervalsSettings = PeakIntervalsSettings()
    autocorrelation: AutocorrelationSettings = AutocorrelationSettings()
    tempogram: TempogramSettings = TempogramSettings()
