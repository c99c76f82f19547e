"""Draws random stretches of the examples, with what the network should say of each chunk."""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from beatlight.tracking.bands import BAND_COUNT
from beatlight.tracking.chunks import CHUNKS_PER_S
from beatlight.tracking.onsets.network import DELAY_CHUNKS, TEMPO_CLASSES_BPM
from training import beatless, colouring
from training.clips import RATE, Clip, collection, log_uniform, pick
from training.examples import Example, render
from training.mashups import Mashups

# The share of the excerpts that each kind of example supplies.
SHARES = {
    "recordings": 0.58,
    "styles": 0.085,
    "jams": 0.065,
    "scores": 0.06,
    "grooves": 0.03,
    "metronomes": 0.012,
    "scenes": 0.095,
    "noises": 0.073,
}
SHORTEST_CHUNKS, LONGEST_CHUNKS = 8 * CHUNKS_PER_S, 60 * CHUNKS_PER_S
# Collections of music that bands played, of which there is little, count this many times.
PLAYED_COLLECTIONS, PLAYED_WEIGHT = {"emotify", "niftys", "magcil", "yash1hi", "ingtelligent"}, 1.7
# Wide enough that the bump's centre can be read to a fraction of a chunk.
BUMP_WIDTH_CHUNKS = 0.85
RARITY_POWER = 0.3
UNKNOWN = -100  # the class that PyTorch's losses ignore

# A row a chunk: the bands, and then these targets. The phase is in turns, and the tempo a class.
Rows = NDArray[np.float32]
ACCENT, MUSIC, PHASE, TEMPO, POSITION = range(-5, 0)
NO_BEAT = (0, 0, 0, 0, UNKNOWN)


def _targets(example: Example, start: int, length: int) -> Rows:
    beats, now = example.beats, start + 1 + np.arange(length) - DELAY_CHUNKS
    last = np.clip(np.searchsorted(beats, now) - 1, 0, len(beats) - 2)
    phase = (now - beats[last]) / (beats[last + 1] - beats[last])
    distance = np.minimum(abs(now - beats[last]), abs(now - beats[last + 1]))
    bpm = 60 * CHUNKS_PER_S / np.median(np.diff(beats)[last])
    tempo = np.interp(bpm, TEMPO_CLASSES_BPM, np.arange(len(TEMPO_CLASSES_BPM)))
    position = np.full(length, UNKNOWN)
    if example.positions is not None and example.positions.max() <= 4:
        nearly_next = (phase > 0.85).astype(int)
        position = example.positions[last + nearly_next] - 1
    accent = np.exp(-0.5 * (distance / BUMP_WIDTH_CHUNKS) ** 2)
    columns = accent, np.ones(length), phase, np.full(length, tempo), position
    return np.stack(columns, axis=1, dtype=np.float32)


def _chances(pool: list[Example]) -> NDArray[np.float64]:
    """Returns the running sum of each example's chance of being drawn.

    Rare tempi are drawn more often, or the network would double every slow song.
    """
    periods = [each.period() for each in pool]
    _, groups, counts = np.unique(
        np.round(4 * np.log2(periods)), return_inverse=True, return_counts=True
    )
    weights = np.maximum(counts[groups], len(pool) / 50) ** -RARITY_POWER
    for index, each in enumerate(pool):
        if each.file:
            is_played = collection(each.file) in PLAYED_COLLECTIONS
            weights[index] *= float(each.times_s[-1]) * (PLAYED_WEIGHT if is_played else 1)
    return np.asarray(np.cumsum(weights) / weights.sum())


def _span(example: Example) -> tuple[int, int]:
    """Returns the first and last rows that have labels."""
    if len(example.beats) < 2:
        return 0, len(example.bands)
    return max(int(example.beats[0]) - 10, 0), min(int(example.beats[-1]), len(example.bands))


def _stretch(rng: Generator, example: Example) -> tuple[int, colouring.Bands]:
    first, last = _span(example)
    length = min(round(log_uniform(rng, SHORTEST_CHUNKS, LONGEST_CHUNKS)), last - first)
    start = int(rng.integers(first, last - length + 1))
    return start, example.bands[start : start + length].astype(np.float32)


def _then_strip_noise(rng: Generator, rows: Rows) -> Rows:
    """Ends the song, and leaves only noise from the strip's own current, still on its beat."""
    rows = rows[:SHORTEST_CHUNKS]
    music, phases = rows[:, :BAND_COUNT], rows[:, PHASE]
    counts = np.unwrap(phases.astype(float), period=1)
    pace, length = (counts[-1] - counts[0]) / len(rows), len(rows) + SHORTEST_CHUNKS
    chunks = np.arange(length * RATE // CHUNKS_PER_S) * CHUNKS_PER_S / RATE
    beats = counts[-1] + pace * (chunks - len(rows) + DELAY_CHUNKS)
    sound = Clip(beatless.strip_noise(rng, len(chunks), beats))
    noise = render(sound, np.ones(length)).bands.astype(np.float32)
    noise *= (
        np.linalg.norm(music)
        / np.linalg.norm(noise[: len(rows)])
        * colouring.gain(-rng.uniform(5, 28))
    )
    noise[: len(rows)] = np.hypot(noise[: len(rows)], music)
    after = np.full((len(noise) - len(rows), len(NO_BEAT)), NO_BEAT, np.float32)
    return np.hstack([noise, np.vstack([rows[:, BAND_COUNT:], after])])


def _with_moving_gain(rng: Generator, bands: colouring.Bands) -> colouring.Bands:
    if rng.random() < 0.12:
        bands = colouring.levelled(rng, bands)
    return colouring.with_volume_change(rng, bands) if rng.random() < 0.08 else bands


class Excerpts:
    """Draws excerpts from the pools in their shares, each with new random changes."""

    def __init__(self, pools: dict[str, list[Example]]) -> None:
        pools = {
            kind: [each for each in pool if np.diff(_span(each)) >= SHORTEST_CHUNKS // 2]
            for kind, pool in pools.items()
        }
        self._pools = [(pool, _chances(pool)) for pool in pools.values() if pool]
        shares = np.array([SHARES[kind] for kind, pool in pools.items() if pool])
        self._shares = shares / shares.sum()
        self._mashups = Mashups(pools["recordings"])
        self._noises = pools.get("scenes", []) + pools.get("noises", [])

    def draw(self, rng: Generator) -> Rows:
        """Returns an excerpt of any kind, with its targets."""
        pool, chances = self._pools[rng.choice(len(self._pools), p=self._shares)]
        example = pool[np.searchsorted(chances[:-1], rng.random())]
        if len(example.beats) < 2:
            return self._beatless(rng, example)
        rows = self._music(rng, example)
        if rng.random() < 0.06:
            return _then_strip_noise(rng, rows)
        return self._paused(rng, rows) if rng.random() < 0.12 else rows

    def _beatless(self, rng: Generator, example: Example) -> Rows:
        """Treats beatless sound as music is treated, or the treatment would come to mean music."""
        bands = _stretch(rng, example)[1][:: rng.choice([1, 1, 1, -1])]
        bands = self._in_noise(rng, bands)
        bands = _with_moving_gain(rng, bands) * colouring.gain(rng.uniform(-40, 4))
        if rng.random() < 0.1:
            bands[: rng.integers(len(bands))] = 0
        targets = np.full((len(bands), len(NO_BEAT)), NO_BEAT, np.float32)
        return np.hstack([bands, targets])

    def _in_noise(self, rng: Generator, bands: colouring.Bands) -> colouring.Bands:
        if not self._noises or rng.random() > 0.36:
            return bands
        cover = pick(rng, [colouring.drowned, colouring.masked])
        return cover(rng, bands, self._noise(rng, len(bands)))

    def _noise(self, rng: Generator, length: int) -> colouring.Bands:
        """Returns one background sound, or a crowd of them."""
        power = np.zeros((length, BAND_COUNT), np.float32)
        for _ in range(rng.choice([1, 1, 3, 6])):
            bands = _stretch(rng, pick(rng, self._noises))[1]
            power += np.square(np.resize(bands, power.shape))
        return np.sqrt(power) * colouring.equaliser(rng)

    def _music(self, rng: Generator, example: Example) -> Rows:
        start, bands = _stretch(rng, example)
        targets = _targets(example, start, len(bands))
        if rng.random() < 0.2:
            mixed, bars_agree = self._mashups.mix(rng, example, start, bands)
            # Where the partner joins or leaves on the way, the sound changes but the beat goes on.
            at = rng.integers(len(bands))
            span = pick(rng, [slice(None), slice(at), slice(at, None)])
            bands[span] = mixed[span]
            if not bars_agree:
                targets[span, POSITION] = UNKNOWN
        if rng.random() < 0.2:
            bands = colouring.with_break(rng, bands)
        bands = self._in_noise(rng, bands)
        bands = _with_moving_gain(rng, bands)
        return np.hstack([bands * colouring.gain(rng.uniform(-4, 4)), targets])

    def _paused(self, rng: Generator, rows: Rows) -> Rows:
        """Stops the song for a moment, or skips, so that its beat comes back somewhere else."""
        at = rng.integers(len(rows) // 3, len(rows))
        if rng.random() < 0.4:
            return np.concatenate([rows[:at], rows[at + rng.integers(3, 60) :]])
        gap = np.repeat(rows[at : at + 1], round(log_uniform(rng, 8, 100)), axis=0)
        floor = rows[:, :BAND_COUNT].mean() * colouring.gain(rng.uniform(-70, -20))
        gap[:, :BAND_COUNT] = floor * rng.rayleigh(size=(len(gap), BAND_COUNT))
        gap[:, ACCENT] = 0
        return np.concatenate([rows[:at], gap, rows[at:]])
