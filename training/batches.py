"""Random crops of the examples, as network inputs and targets."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from beatlight.tracking.chunks import CHUNKS_PER_S
from beatlight.tracking.onsets import features
from beatlight.tracking.onsets.network import DELAY_CHUNKS, TEMPO_CLASSES_BPM
from beatlight.tracking.spectrum import BAND_COUNT
from training.examples import Example
from training.mashups import Mashups

LANES = 32
CROP_CHUNKS = 10 * CHUNKS_PER_S
# Wide enough that the bump's centre can be read to a fraction of a chunk.
BUMP_WIDTH_CHUNKS = 0.85
RARITY_POWER = 0.45
MASHUP_SHARE = 0.3
BREAK_SHARE = 0.2
UNKNOWN = -100  # the class that PyTorch's losses ignore

Floats = NDArray[np.float32]


@dataclass
class Batch:
    """Arrays of chunk by lane."""

    inputs: Floats
    accent: Floats
    music: Floats
    phase: Floats  # in turns
    tempo: Floats  # in tempo classes
    position: NDArray[np.int64]
    continues: NDArray[np.bool_]  # lanes that follow on from the last batch, as after a cut


def _equalised(rng: Generator, bands: Floats) -> Floats:
    knots_db = rng.normal(0, rng.choice([1, 4, 7]), 7)
    gains_db = np.interp(np.linspace(0, 6, BAND_COUNT), np.arange(7), knots_db)
    if rng.random() < 0.3:
        start = rng.integers(BAND_COUNT)
        gains_db[start : start + rng.integers(2, 14)] -= 30
    return np.asarray(bands * 10 ** (gains_db / 20).astype(np.float32))


def _with_break(rng: Generator, bands: Floats) -> Floats:
    """For a while the bass is cut, the treble is closed, or everything stops."""
    start, corner = rng.integers(CROP_CHUNKS // 4, CROP_CHUNKS), rng.integers(6, 30)
    above = np.clip((np.arange(BAND_COUNT) - corner) / 8, 0, 1)
    kind = rng.integers(3)
    cut = (above, 1 - above, np.ones(BAND_COUNT))[kind]
    bands[start : start + rng.integers(10, 70 if kind == 2 else 300)] *= 10 ** (-2 * cut)
    return bands


def _targets(example: Example, start: int) -> tuple[np.ndarray, ...]:
    if len(example.beats) < 2:
        return *np.zeros((4, CROP_CHUNKS)), np.full(CROP_CHUNKS, UNKNOWN)
    beats, now = example.beats, start + 1 + np.arange(CROP_CHUNKS) - DELAY_CHUNKS
    last = np.clip(np.searchsorted(beats, now) - 1, 0, len(beats) - 2)
    phase = (now - beats[last]) / (beats[last + 1] - beats[last])
    distance = np.minimum(abs(now - beats[last]), abs(now - beats[last + 1]))
    bpm = 60 * CHUNKS_PER_S / np.median(np.diff(beats)[last])
    tempo = np.interp(bpm, TEMPO_CLASSES_BPM, np.arange(len(TEMPO_CLASSES_BPM)))
    position = np.full(CROP_CHUNKS, UNKNOWN)
    if example.positions is not None and example.positions.max() <= 4:
        nearly_next = (phase > 0.85).astype(int)
        position = example.positions[last + nearly_next] - 1
    accent = np.exp(-0.5 * (distance / BUMP_WIDTH_CHUNKS) ** 2)
    return accent, np.ones(CROP_CHUNKS), phase, np.full(CROP_CHUNKS, tempo), position


def _chances(pool: list[Example]) -> NDArray[np.float64]:
    """Rare tempi are drawn more often, or the network would double every slow song."""
    periods = [each.period() for each in pool]
    _, groups, counts = np.unique(
        np.round(4 * np.log2(periods)), return_inverse=True, return_counts=True
    )
    weights = np.maximum(counts[groups], len(pool) / 50) ** -RARITY_POWER
    return np.asarray(np.cumsum(weights) / weights.sum())


class Batches:
    def __init__(self, pools: list[tuple[float, list[Example]]], seed: int) -> None:
        """Each pool comes with its share of the lanes. Mash-up partners come from the first."""
        self._shares = [share for share, _ in pools]
        self._pools = [(pool, _chances(pool)) for _, pool in pools]
        self._mashups = Mashups(pools[0][1])
        self._rng = np.random.default_rng(seed)
        self._level = np.zeros(LANES, np.float32)
        self._previous, self._background = np.zeros((2, LANES, BAND_COUNT), np.float32)

    def _crop(self) -> tuple[np.ndarray, ...]:
        rng = self._rng
        while True:
            pool, chances = self._pools[rng.choice(len(self._pools), p=self._shares)]
            example = pool[np.searchsorted(chances[:-1], rng.random())]
            first, last = 0, len(example.bands)
            if len(example.beats):
                first, last = max(int(example.beats[0]) - 10, 0), min(int(example.beats[-1]), last)
            if last - first > CROP_CHUNKS:
                break
        start = int(rng.integers(first, last - CROP_CHUNKS))
        gain_db = rng.uniform(-4, 4) if len(example.beats) else rng.uniform(-40, 4)
        bands = example.bands[start : start + CROP_CHUNKS].astype(np.float32) * 10 ** (gain_db / 20)
        if not len(example.beats) and rng.random() < 0.1:
            bands[: rng.integers(CROP_CHUNKS)] = 0
        *targets, positions = _targets(example, start)
        if len(example.beats) and rng.random() < MASHUP_SHARE:
            bands, bars_agree = self._mashups.mix(rng, example, start, bands)
            positions = np.where(bars_agree, positions, UNKNOWN)
        if len(example.beats) and rng.random() < BREAK_SHARE:
            bands = _with_break(rng, bands)
        return _equalised(rng, bands), *targets, positions

    def _features(self, bands: Floats) -> Floats:
        """`features.Features` for all lanes at once."""
        levels = bands.mean(axis=2)
        for now in levels:
            smoothed = self._level + features.LEVEL_STEP * (now - self._level)
            now[:] = np.maximum(
                smoothed, np.maximum(now / features.LEVEL_HEADROOM, features.LEVEL_FLOOR)
            )
            self._level = now
        compressed = np.log1p(bands * (features.COMPRESSION / levels[..., None]))
        inputs = np.tile(compressed, 3)
        for now, row in zip(compressed, inputs, strict=True):
            row[:, BAND_COUNT:-BAND_COUNT] -= self._previous
            row[:, -BAND_COUNT:] -= self._background
            self._background += features.BACKGROUND_STEP * row[:, -BAND_COUNT:]
            self._previous = now
        return np.asarray(np.maximum(inputs, 0, out=inputs))

    def draw(self) -> Batch:
        columns = zip(*(self._crop() for _ in range(LANES)), strict=True)
        bands, *targets, position = (np.stack(column, axis=1) for column in columns)
        continues = self._rng.random(LANES) < 0.6
        for memory in self._level, self._previous, self._background:
            memory[~continues] = 0
        accent, music, phase, tempo = (target.astype(np.float32) for target in targets)
        return Batch(self._features(bands), accent, music, phase, tempo, position, continues)
