"""Changes the bands of an example, which is cheap enough to do afresh each time it is drawn."""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy import signal

from beatlight.tracking.bands import BAND_CENTRES_HZ, BAND_COUNT
from beatlight.tracking.chunks import CHUNKS_PER_S
from training.clips import log_uniform

CLEAREST_BANDS, FAINTEST_BAND = 5, 0.05

Bands = NDArray[np.float32]  # a row a chunk


def gain(db: float | NDArray[np.floating]) -> NDArray[np.float32]:
    return np.asarray(10 ** (db / 20), np.float32)


def equaliser(rng: Generator) -> NDArray[np.float32]:
    """Returns a random gain for each band."""
    knots_db = rng.normal(0, rng.choice([1, 4, 7]), 7)
    gains_db = np.interp(np.linspace(0, 6, BAND_COUNT), np.arange(7), knots_db)
    if rng.random() < 0.2:
        start = rng.integers(BAND_COUNT)
        gains_db[start : start + rng.integers(2, 14)] -= 30
    if rng.random() < 0.12:  # a low sample rate leaves the top bands empty
        gains_db[log_uniform(rng, 3400, 7500) < BAND_CENTRES_HZ] -= 60
    return gain(gains_db)


def with_break(rng: Generator, bands: Bands) -> Bands:
    """Cuts the bass, the treble or everything for a while, in place."""
    start, corner = rng.integers(len(bands) // 4, len(bands)), rng.integers(6, 30)
    above = np.clip((np.arange(BAND_COUNT) - corner) / 8, 0, 1)
    kind = rng.integers(3)
    cut = (above, 1 - above, np.ones(BAND_COUNT))[kind]
    bands[start : start + rng.integers(10, 70 if kind == 2 else 300)] *= gain(-40 * cut)
    return bands


def drowned(rng: Generator, bands: Bands, noise: Bands) -> Bands:
    """Plays the music on a small loudspeaker, from 7 dB under the noise to 10 dB over it."""
    losses = np.ones(BAND_COUNT)
    if rng.random() < 0.7:
        losses *= np.hypot(1, (log_uniform(rng, 150, 900) / BAND_CENTRES_HZ) ** 2)
    if rng.random() < 0.4:
        losses *= np.hypot(1, (BAND_CENTRES_HZ / log_uniform(rng, 2500, 6000)) ** 2)
    thin = bands / losses.astype(np.float32)
    noise = noise * (thin.mean() / (noise.mean() + 1e-9) * gain(rng.uniform(-10, 7)))
    return np.asarray(np.sqrt(np.square(thin) + np.square(noise)), np.float32)


def _rolled_off(bands: Bands, past_corner: NDArray[np.floating]) -> Bands:
    return np.asarray(bands / np.hypot(1, past_corner), np.float32)


def masked(rng: Generator, bands: Bands, noise: Bands) -> Bands:
    """Covers all but the music's clearest bands with noise, as a crowd leaves only the cymbals."""
    if rng.random() < 0.6:  # a crowd heard from afar has little treble
        corner_hz = log_uniform(rng, 700, 4000)
        noise = _rolled_off(noise, (BAND_CENTRES_HZ / corner_hz) ** rng.uniform(1, 3))
    if rng.random() < 0.6:
        corner_hz = log_uniform(rng, 300, 2500)
        bands = _rolled_off(bands, (corner_hz / BAND_CENTRES_HZ) ** 2)
    music_levels, noise_levels = bands.mean(axis=0) + 1e-9, noise.mean(axis=0) + 1e-9
    # A band that is nearly empty cannot be heard, however little noise it has.
    heard = np.sort(music_levels / np.maximum(noise_levels, FAINTEST_BAND * noise_levels.mean()))
    lead = heard[-CLEAREST_BANDS] / gain(rng.uniform(-4, 9))
    return np.asarray(np.hypot(bands / lead, noise) * (bands.mean() / (noise.mean() + 1e-9)), "f4")


def levelled(rng: Generator, bands: Bands) -> Bands:
    """Applies the automatic gain control of a phone or a USB microphone."""
    step = 1 / (log_uniform(rng, 0.05, 1) * CHUNKS_PER_S)
    levels = signal.lfilter([step], [1, step - 1], bands.mean(axis=1)) / (bands.mean() + 1e-9)
    return np.asarray(bands / (levels[:, None] + 0.1) ** rng.uniform(0.4, 0.9), np.float32)


def with_volume_change(rng: Generator, bands: Bands) -> Bands:
    bands[rng.integers(len(bands)) :] *= gain(rng.uniform(-36, 20))
    return bands
