"""Searches for better constants, one at a time, and prints what it finds. It changes no file."""

import argparse
import importlib
import os
from collections import defaultdict
from collections.abc import Callable
from functools import partial

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # as the command line sets it

import numpy as np

from beatlight.tracking.chunks import BLOCK_S
from beatlight.tracking.onsets import Cue
from benchmarks.accuracy.scores import Score, score
from training import sources
from training.tuning.trials import NO_BEAT, Recording, cues_of, load_recordings, replay

# Each constant in `beatlight.tracking`, and the factor by which it is tried higher and lower.
SEARCHED = {
    "challenge.LONGEST_LEAD_S": 1.4,
    "challenge.FORESIGHT_S": 1.5,
    "challenge.NEW_TEMPO_FORESIGHT_S": 1.5,
    "challenge.LEAST_STRENGTH": 1.3,
    "challenge.OCTAVE_SHARE": 1.6,
    "bar.EVIDENCE_POWER": 1.4,
    "bar.SLIP_CHANCE": 4,
    "bar.CHANGING_ODDS": 2,
    "bar.WALTZ_ODDS": 4,
    "lock.MUSIC_POWER": 1.3,
    "lock.ENOUGH_EVIDENCE": 1.5,
    "tempo_prior.GUESS_POWER": 1.4,
    "tempo_prior.SPREAD_OCTAVES": 1.3,
    "tempo_prior.HOME_ADVANTAGE": 1.15,
    "tempo_prior.FASTER_WEIGHT": 1.7,
    "flywheel.PERIOD_WANDER_CHUNKS": 1.6,
    "flywheel.FAINTNESS_POWER": 1.4,
}
# A smaller gain than this is taken for noise.
LEAST_GAIN = 0.0008
# What each figure is worth, against a clip that is in step. The rates are a minute.
WORTH = {"in_step": 1, "beat_f": 0.7, "downbeat_f": 0.25, "stumbles": -0.002, "recounts": -0.002}
SONG_WORTH = {"in_step": 0.4, "downbeat_f": 0.1, "stumbles": -0.012, "recounts": -0.012}
LOCK_WORTH_PER_S, FALSE_BEAT_WORTH = -0.015, -0.01


def _parser() -> argparse.ArgumentParser:
    parser = sources.parser("training.tuning", __doc__)
    parser.add_argument("--only", default="", metavar="WORD,...", help="in the constants' names")
    return parser


def _weighed(scores: list[Score], worths: dict[str, float]) -> float:
    columns = {name: [getattr(each, name) for each in scores] for name in worths}
    means = {name: np.ma.masked_invalid(column).compressed() for name, column in columns.items()}
    return float(sum(worths[name] * each.mean() for name, each in means.items() if len(each)))


def merit(recordings: list[Recording], cues: list[list[Cue]]) -> float:
    """Replays every trial, and sums up how well the tracker did. Higher is better."""
    clips: dict[str, list[Score]] = defaultdict(list)
    songs, false_rates = [], []
    for recording, heard in zip(recordings, cues, strict=True):
        beats = replay(recording, heard)
        if recording.group == NO_BEAT:
            false_rates.append(60 * len(beats) / (len(heard) * BLOCK_S))
        elif recording.is_whole_song:
            songs.append(score(recording.trial, beats))
        else:
            clips[recording.group].append(score(recording.trial, beats))
    locks_s = [
        np.median([each.lock_s for each in clips[name] or songs]) for name in ("line", "cut")
    ]
    return float(
        _weighed([each for group in clips.values() for each in group], WORTH)
        + _weighed(songs, SONG_WORTH)
        + LOCK_WORTH_PER_S * sum(locks_s)
        + FALSE_BEAT_WORTH * np.mean(false_rates or [0])
    )


def improve(constant: str, factor: float, best: float, measure: Callable[[], float]) -> float:
    """Moves one constant for as long as that helps, and returns the merit then."""
    module_name, name = constant.split(".")
    module = importlib.import_module(f"beatlight.tracking.{module_name}")
    value = first = getattr(module, name)
    for step in factor, 1 / factor:
        while True:
            setattr(module, name, value * step)
            tried = measure()
            if tried < best + LEAST_GAIN:
                break
            value, best = value * step, tried
        if value != first:
            break
    setattr(module, name, value)
    change = "stays" if value == first else f"becomes {value:.3g}"
    print(f"{constant} = {first:.3g} {change}; merit {best:.4f}", flush=True)
    return best


def _search(arguments: argparse.Namespace) -> None:
    _, held_out = sources.split(arguments)
    if not held_out.music:
        raise ValueError("none of this music is held out; name its collections with --hold-out")
    recordings = load_recordings(held_out, arguments.cache)
    measure = partial(merit, recordings, [cues_of(each) for each in recordings])
    best = measure()
    print(f"merit {best:.4f}", flush=True)
    for constant, factor in SEARCHED.items():
        if any(word in constant for word in arguments.only.split(",")):
            best = improve(constant, factor, best, measure)


if __name__ == "__main__":
    sources.run(_parser(), _search)
