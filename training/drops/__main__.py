"""Trains the network that hears drops, on a folder of music with `.beats` files."""

import argparse
import os
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # rendering already has a process on every core

import numpy as np
import torch

from beatlight.tracking.form.drops import WEIGHTS_FILE, drop_log_odds
from training import sources
from training.augment import Places
from training.clips import read_audio, read_clip, unit
from training.drops.examples import Heard, hear, with_break
from training.drops.fit import Floats, fit, tally
from training.drops.labels import DROP, bass_db, labels

SHIPPED_WEIGHTS = Path(__file__).parents[2] / "beatlight" / "tracking" / "form" / WEIGHTS_FILE
FEWEST_BEATS = 26
# Clips with a drop of their own are rare, and are heard in this many places.
PLACES_FOR_A_DROP = 6


def _parser() -> argparse.ArgumentParser:
    parser = sources.parser("training.drops", __doc__)
    parser.add_argument(
        "--output", type=Path, default=SHIPPED_WEIGHTS, help="default: the package's weights"
    )
    return parser


@cache
def _places(side: sources.Sources) -> Places:
    responses, noises = ([read_audio(it) for it in each] for each in (side.rooms, side.noises))
    return Places(responses, list(map(unit, noises)))


def _examples(side: sources.Sources, number: int) -> list[Heard]:
    """Returns hearings of one clip as it is, and lastly one with a break cut into it."""
    rng, clip, places = (
        np.random.default_rng([0, number]),
        read_clip(side.music[number]),
        _places(side),
    )
    if len(clip.beats_s) < FEWEST_BEATS:
        return []
    count = PLACES_FOR_A_DROP if DROP in labels(bass_db(clip)) else 1
    whole = [hear(rng, clip, places) for _ in range(count)]
    return [*whole, hear(rng, with_break(rng, clip), places)]


def _report(held: list[Heard], layers: list[Floats]) -> None:
    asked = [
        (each, drop_log_odds(each.features.astype(np.float32), layers))
        for each in held
        if len(each.labels)
    ]
    drops = max(sum(each.drops for each in held), 1)
    for enough in np.arange(-1, 3.1, 0.5):
        right, wrong, other = np.sum([tally(*each, enough) for each in asked], axis=0)
        false = wrong / max(right + wrong + other, 1)
        print(f"from log odds {enough:4}: {right / drops:.2f} caught, {false:.2f} false")


def _train(arguments: argparse.Namespace) -> None:
    sides = sources.split(arguments)
    if not all(side.noises for side in sides if side.music):
        raise ValueError("it needs several recordings of talk or noise; name them with --no-beat")
    with ProcessPoolExecutor() as workers:
        trained_clips, held_clips = (
            list(workers.map(partial(_examples, side), range(len(side.music)), chunksize=16))
            for side in sides
        )
    trained = [each for heard in trained_clips for each in heard]
    held = [each for heard in held_clips for each in heard[:-1]]
    if not any(DROP in each.labels for each in trained):
        raise ValueError("there is too little audio with .beats files; add more")
    torch.manual_seed(0)
    torch.set_num_threads(1)
    layers = fit(trained)
    np.savez_compressed(arguments.output, *(layer.astype(np.float16) for layer in layers))
    if held:
        _report(held, layers)


if __name__ == "__main__":
    sources.run(_parser(), _train)
