"""Onset stages: each turns a block's spectra into the accents that drive the resonators."""

from collections.abc import Callable

from beatlight.tracking.bands import BandSplitter
from beatlight.tracking.onsets.accent import Accent
from beatlight.tracking.onsets.band_flux import BandFlux
from beatlight.tracking.onsets.base import Cue, Onset, Traits
from beatlight.tracking.onsets.energy import Energy
from beatlight.tracking.onsets.spectral_flux import SpectralFlux
from beatlight.tracking.settings import OnsetName

ONSETS: dict[OnsetName, Callable[[BandSplitter], Onset]] = {
    "accent": Accent,
    "spectral-flux": SpectralFlux,
    "band-flux": BandFlux,
    "energy": Energy,
}

__all__ = ["ONSETS", "Cue", "Onset", "Traits"]
