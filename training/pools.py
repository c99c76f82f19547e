"""Renders each kind of example once, on every core, and keeps it in a cache folder."""

import zlib
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import cache, cached_property, partial
from pathlib import Path

import numpy as np
from numpy.random import Generator

from training import accompaniments, beatless, grooves, speech
from training.augment import Places
from training.clips import RATE, Audio, Clip, pick, read_audio, read_clip, unit
from training.examples import Example, variation

SYNTHETIC_S = 24
OFF_BEAT_SHARE = 0.12
# How many clips of each kind are synthesised, for each variation of the recordings.
SYNTHETIC_COUNTS = {"grooves": 80, "accompaniments": 130, "metronomes": 25, "scenes": 160}


@dataclass(frozen=True)
class Sources:
    music: tuple[Path, ...]
    noises: tuple[Path, ...]
    rooms: tuple[Path, ...]
    variations: int
    seed: int


class _Renderer:
    """Each method renders the examples of one clip."""

    def __init__(self, sources: Sources) -> None:
        self._sources = sources
        rng = np.random.default_rng(sources.seed)
        self._sentences = speech.sentences(rng)
        noises = [unit(read_audio(file)) for file in sources.noises]
        scenes = [beatless.scene(rng, self._sentences, [], SYNTHETIC_S * RATE) for _ in range(40)]
        self._places = Places([read_audio(file) for file in sources.rooms], noises + scenes)
        self._noises = noises

    @cached_property
    def _scraps(self) -> list[Audio]:
        music = self._sources.music
        return [unit(read_audio(file)) for file in music[:: len(music) // 100 + 1]] + self._noises

    def _varied(self, rng: Generator, clip: Clip, count: int, spread: float) -> list[Example]:
        return [variation(rng, clip, self._places, spread) for _ in range(count)]

    def recordings(self, rng: Generator, index: int) -> list[Example]:
        clip = read_clip(self._sources.music[index])
        heard = (
            grooves.with_off_beats(rng, clip) if rng.random() < OFF_BEAT_SHARE else clip
            for _ in range(self._sources.variations)
        )
        return [variation(rng, each, self._places, 1.25) for each in heard]

    def grooves(self, rng: Generator, index: int) -> list[Example]:
        return self._varied(rng, grooves.groove(rng, SYNTHETIC_S), 2, 1.05)

    def accompaniments(self, rng: Generator, index: int) -> list[Example]:
        clip = accompaniments.accompaniment(rng, SYNTHETIC_S)
        return self._varied(rng, clip, 2, 1.08) if clip else []

    def metronomes(self, rng: Generator, index: int) -> list[Example]:
        return self._varied(rng, grooves.metronome(rng, SYNTHETIC_S), 2, 1.0)

    def scenes(self, rng: Generator, index: int) -> list[Example]:
        audio = beatless.scene(rng, self._sentences, self._scraps, SYNTHETIC_S * RATE)
        return self._varied(rng, Clip(audio), 2, 1.3)

    def noises(self, rng: Generator, index: int) -> list[Example]:
        """A recording with no beat, alone or over another."""
        audio, examples = self._noises[index], []
        for _ in range(2 * self._sources.variations):
            other = np.resize(pick(rng, self._noises), len(audio)) * rng.choice([0, 0, 0.3, 1])
            examples += self._varied(rng, Clip(audio + other), 1, 1.35)
        return examples


_renderer: Callable[[Sources], _Renderer] = cache(_Renderer)  # one in each worker process


def _render(sources: Sources, folder: Path, job: tuple[str, int]) -> None:
    kind, index = job
    rng = np.random.default_rng([sources.seed, zlib.crc32(kind.encode()), index])
    arrays: dict[str, np.ndarray] = {}
    for number, example in enumerate(getattr(_renderer(sources), kind)(rng, index)):
        positions = np.zeros(0, int) if example.positions is None else example.positions
        arrays |= {f"bands{number}": example.bands, f"beats{number}": example.beats}
        arrays[f"positions{number}"] = positions
    partial_file = folder / f"{kind}-{index}.part.npz"  # an interrupted run leaves no half file
    np.savez(partial_file, allow_pickle=False, **arrays)
    partial_file.replace(_file(folder, job))


def _file(folder: Path, job: tuple[str, int]) -> Path:
    return folder / f"{job[0]}-{job[1]}.npz"


def _load(file: Path) -> list[Example]:
    with np.load(file) as stored:
        columns = (
            [stored[f"{name}{number}"] for name in ("bands", "beats", "positions")]
            for number in range(len(stored) // 3)
        )
        return [
            Example(bands, beats, bars if len(bars) else None) for bands, beats, bars in columns
        ]


def _fingerprint(sources: Sources) -> str:
    labels = [file.with_suffix(".beats") for file in sources.music]
    files = [*sources.music, *labels, *sources.noises, *sources.rooms]
    facts = [(file.name, file.stat().st_size, file.stat().st_mtime_ns) for file in files]
    return f"{zlib.crc32(repr((facts, sources.variations, sources.seed)).encode()):08x}"


def load_pools(sources: Sources, cache_folder: Path, kinds: list[str]) -> dict[str, list[Example]]:
    """Renders what the cache lacks, and returns the examples of each kind."""
    folder = cache_folder / _fingerprint(sources)
    folder.mkdir(parents=True, exist_ok=True)
    counts = {kind: count * sources.variations for kind, count in SYNTHETIC_COUNTS.items()}
    counts |= {"recordings": len(sources.music), "noises": len(sources.noises)}
    jobs = [(kind, index) for kind in kinds for index in range(counts[kind])]
    if missing := [job for job in jobs if not _file(folder, job).exists()]:
        print(f"rendering {len(missing)} clips into {folder}", flush=True)
        with ProcessPoolExecutor() as workers:
            list(workers.map(partial(_render, sources, folder), missing, chunksize=16))
    pools: dict[str, list[Example]] = {kind: [] for kind in kinds}
    for job in jobs:
        pools[job[0]] += _load(_file(folder, job))
    return pools
