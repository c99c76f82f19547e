"""The tempo methods. Those that need SciPy import it only when they are used."""

from collections.abc import Callable
from typing import Any, get_args

from beatlight.analysis.estimate import Method
from beatlight.analysis.methods.autocorrelation import Autocorrelation
from beatlight.analysis.methods.energy_flux import EnergyFlux
from beatlight.analysis.methods.peak_intervals import PeakIntervals
from beatlight.analysis.methods.resonator import Resonator
from beatlight.analysis.methods.tempogram import Tempogram
from beatlight.config.analysis import MethodName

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
