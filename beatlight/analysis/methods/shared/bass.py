"""The energy of the bass, for the methods that filter the samples themselves."""

import numpy as np

from beatlight.analysis.estimate import Values
from beatlight.analysis.methods.shared.periodicity import rises

# The audio is averaged down to this many times the cut-off first, which makes a window small.
OVERSAMPLING = 8
ENVELOPE_RATE_HZ = 200
# Squaring a bass note leaves a ripple at twice its pitch, which would pass for onsets.
RIPPLE_S = 0.01
# A kick drum's attack, as the low-pass leaves it.
ATTACK_S = 0.02


def thinning(rate_hz: float) -> int:
    """Returns the step that brings a series at this rate down to about `ENVELOPE_RATE_HZ`."""
    return max(round(rate_hz / ENVELOPE_RATE_HZ), 1)


def attacks(energy: Values, rate_hz: float) -> Values:
    """Returns how fast the loudness rises. Music that is loud throughout still rises on beats."""
    from scipy.ndimage import gaussian_filter1d

    loudness = np.maximum(gaussian_filter1d(energy, RIPPLE_S * rate_hz), 0) ** 0.25
    return rises(loudness, round(ATTACK_S * rate_hz))
