"""Makes new songs from pairs of recordings, taking some bands from each, beat on beat."""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from beatlight.tracking.bands import BAND_COUNT
from training.examples import Example

FEWEST_BEATS = 16
# Partners are this near in the order of tempo, so that they need little stretching.
NEAREST_SHARE = 0.02


class Mashups:
    """Keeps the recordings in order of tempo, to find each a partner."""

    def __init__(self, pool: list[Example]) -> None:
        self._pool = sorted(
            (each for each in pool if len(each.beats) > FEWEST_BEATS), key=Example.period
        )
        self._periods = np.array([each.period() for each in self._pool])

    def mix(
        self, rng: Generator, example: Example, start: int, bands: NDArray[np.float32]
    ) -> tuple[NDArray[np.float32], bool]:
        """Mixes a partner into the crop at `start`. Also tells whether their bars line up."""
        reach = int(NEAREST_SHARE * len(self._pool)) + 1
        place = np.searchsorted(self._periods, example.period()) + rng.integers(-reach, reach)
        partner = self._pool[np.clip(place, 0, len(self._pool) - 1)]
        counts = np.interp(
            start + np.arange(len(bands)), example.beats, np.arange(len(example.beats))
        )
        first = int(counts[0])
        spare_beats = int(len(partner.beats) - (counts[-1] - first)) - 5
        if spare_beats < 1:
            return bands, True
        offset, ours, theirs = int(rng.integers(spare_beats)), example.positions, partner.positions
        bars_agree = False
        if ours is not None and theirs is not None and ours.max() == theirs.max():
            offset += (ours[first] - theirs[offset]) % ours.max()
            bars_agree = True
        rows = np.interp(counts - first + offset, np.arange(len(partner.beats)), partner.beats)
        below = np.minimum(rows.astype(int), len(partner.bands) - 2)
        between = (rows - below)[:, None].astype(np.float32)
        other = partner.bands[below] * (1 - between) + partner.bands[below + 1] * between
        other *= bands.mean() / (other.mean() + 1e-9)
        owners = rng.permutation([0, 1, *rng.integers(0, 2, 3)])
        share = np.interp(np.linspace(0, 4, BAND_COUNT), np.arange(5), owners).astype(np.float32)
        return np.sqrt(bands**2 * share + other**2 * (1 - share)), bars_agree
