"""Renders each kind of example once, on every core, and keeps it in a cache folder."""

import pickle
import zlib
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from pathlib import Path

import numpy as np
from numpy.random import Generator

from training import beatless, grooves, speech
from training.augment import Places
from training.clips import RATE, Audio, Clip, pick, read_audio, read_clip, unit
from training.examples import Example, variation
from training.played import game_scores, rock_band, studio, styles
from training.played.scores import Score, read_score
from training.sources import Sources

SYNTHETIC_S = 24
OFF_BEAT_SHARE = 0.12
# How many clips of each kind are made up, for each variation of the recordings.
SYNTHETIC_COUNTS = {"grooves": 50, "styles": 120, "jams": 90, "metronomes": 20, "scenes": 150}

Pools = dict[str, list[Example]]


@dataclass(frozen=True)
class Plan:
    """All that decides what is rendered."""

    sources: Sources
    variations: int  # renderings of each recording
    seed: int


class _Renderer:
    """Each public method renders the examples of one clip of its kind."""

    def __init__(self, plan: Plan) -> None:
        self._sources, self._variations = plan.sources, plan.variations
        rng = np.random.default_rng(plan.seed)
        self._sentences = speech.sentences(rng)
        noises = [unit(read_audio(file)) for file in self._sources.noises]
        scenes = [beatless.scene(rng, self._sentences, [], SYNTHETIC_S * RATE) for _ in range(40)]
        self._places = Places([read_audio(file) for file in self._sources.rooms], noises + scenes)
        self._noises = noises

    @cached_property
    def _scraps(self) -> list[Audio]:
        music = self._sources.music
        return [unit(read_audio(file)) for file in music[:: len(music) // 100 + 1]] + self._noises

    def _varied(self, rng: Generator, clip: Clip, count: int, spread: float) -> list[Example]:
        return [variation(rng, clip, self._places, spread) for _ in range(count)]

    def _performed(self, rng: Generator, score: Score | None, start_s: float = 0) -> list[Example]:
        clip = score and studio.perform(rng, score, start_s, SYNTHETIC_S)
        return self._varied(rng, clip, 2, 1.1) if clip else []

    def recordings(self, rng: Generator, index: int) -> list[Example]:
        file = self._sources.music[index]
        clip = read_clip(file)
        heard = (
            grooves.with_off_beats(rng, clip) if rng.random() < OFF_BEAT_SHARE else clip
            for _ in range(self._variations)
        )
        return [replace(variation(rng, each, self._places, 1.25), file=file) for each in heard]

    def grooves(self, rng: Generator, index: int) -> list[Example]:
        return self._varied(rng, grooves.groove(rng, SYNTHETIC_S), 2, 1.05)

    def styles(self, rng: Generator, index: int) -> list[Example]:
        return self._performed(rng, styles.arrange(rng, SYNTHETIC_S))

    def jams(self, rng: Generator, index: int) -> list[Example]:
        return self._performed(rng, rock_band.jam(rng, SYNTHETIC_S))

    def scores(self, rng: Generator, index: int) -> list[Example]:
        """Renders some passages of a piece that somebody composed."""
        score = read_score(game_scores.midi_files()[index])
        if score is None or not self._sources.includes(index):
            return []
        starts_s = rng.uniform(0, max(score.beats_s[-1] - SYNTHETIC_S, 0), self._variations // 2)
        return [each for start_s in starts_s for each in self._performed(rng, score, start_s)]

    def metronomes(self, rng: Generator, index: int) -> list[Example]:
        return self._varied(rng, grooves.metronome(rng, SYNTHETIC_S), 2, 1.0)

    def scenes(self, rng: Generator, index: int) -> list[Example]:
        audio = beatless.scene(rng, self._sentences, self._scraps, SYNTHETIC_S * RATE)
        return self._varied(rng, Clip(audio), 2, 1.3)

    def noises(self, rng: Generator, index: int) -> list[Example]:
        """Renders a recording with no beat, alone or over another."""
        audio, examples = self._noises[index], []
        for _ in range(2 * self._variations):
            other = np.resize(pick(rng, self._noises), len(audio)) * rng.choice([0, 0, 0.3, 1])
            examples += self._varied(rng, Clip(audio + other), 1, 1.35)
        return examples


_renderer: Callable[[Plan], _Renderer] = cache(_Renderer)  # one in each worker process


def _file(folder: Path, job: tuple[str, int]) -> Path:
    return folder / f"{job[0]}-{job[1]}.pickle"


def _render(plan: Plan, folder: Path, job: tuple[str, int]) -> None:
    kind, index = job
    rng = np.random.default_rng([plan.seed, zlib.crc32(kind.encode()), index])
    unfinished = _file(folder, job).with_suffix(".part")  # an interrupted run leaves no half file
    unfinished.write_bytes(pickle.dumps(getattr(_renderer(plan), kind)(rng, index)))
    unfinished.replace(_file(folder, job))


def cache_folder(plan: Plan, cache_root: Path) -> Path:
    """Returns a folder whose name changes with the plan and with any of its files."""
    sources = plan.sources
    labels = [file.with_suffix(".beats") for file in sources.music]
    files = [*sources.music, *labels, *sources.noises, *sources.rooms]
    facts = [(file.name, file.stat().st_size) for file in files]
    folder = cache_root / f"{zlib.crc32(repr((facts, plan.variations, plan.seed)).encode()):08x}"
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def load_pools(plan: Plan, cache_root: Path, kinds: list[str]) -> Pools:
    """Renders what the cache lacks, and returns the examples of each kind."""
    folder = cache_folder(plan, cache_root)
    counts = {kind: count * plan.variations for kind, count in SYNTHETIC_COUNTS.items()}
    counts |= {"recordings": len(plan.sources.music), "noises": len(plan.sources.noises)}
    counts["scores"] = len(game_scores.midi_files())
    jobs = [(kind, index) for kind in kinds for index in range(counts[kind])]
    missing = [job for job in jobs if not _file(folder, job).exists()]
    if missing:
        print(f"rendering {len(missing)} clips into {folder}", flush=True)
        with ProcessPoolExecutor() as workers:
            list(workers.map(partial(_render, plan, folder), missing, chunksize=8))
    pools: Pools = {kind: [] for kind in kinds}
    for job in jobs:
        pools[job[0]] += pickle.loads(_file(folder, job).read_bytes())
    return pools
