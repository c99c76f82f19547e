"""python -m benchmarks.accuracy FOLDER [--conditions line,room] [--no-beat FOLDER]"""

import argparse
import os
import zlib
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # as the command line sets it

import numpy as np

from beatlight import BeatTracker, TempoSettings
from beatlight.cli.support import options
from beatlight.cli.tables import markdown
from beatlight.config import load_config
from beatlight.errors import BeatlightError
from benchmarks.accuracy.conditions import CONDITIONS, Surroundings
from benchmarks.accuracy.scores import Score, score
from training.clips import (
    RATE,
    Audio,
    audio_files,
    collection,
    labelled_files,
    read_audio,
    read_clip,
)

OTHER_MUSIC_S = 15


def _names(text: str) -> list[str]:
    return text.replace(",", " ").split()


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.accuracy", description="Score the tracker on known beats."
    )
    parser.add_argument("folder", type=Path, help="audio files, each with a .beats file beside it")
    parser.add_argument("--collections", type=_names, help="only names that begin with these and _")
    parser.add_argument(
        "--conditions", type=_names, default=["line"], help=f"all, or of {', '.join(CONDITIONS)}"
    )
    parser.add_argument("--rooms", type=Path, help="a folder of responses (default: simulated)")
    parser.add_argument("--no-beat", type=Path, help="a folder of noises, to mix in and to score")
    parser.add_argument("--worst", type=int, default=0, help="list this many clips a condition")
    options.add_config(parser)
    options.add_bpm(parser)
    return parser


@cache
def _sounds(folder: Path | None) -> list[Audio]:
    return [read_audio(file) for file in audio_files(folder)] if folder else []


def _try_clip(
    arguments: argparse.Namespace, settings: TempoSettings, file: Path, before: Path
) -> list[Score]:
    clip, other = read_clip(file), read_audio(before)[-OTHER_MUSIC_S * RATE :]
    around = Surroundings(_sounds(arguments.rooms), _sounds(arguments.no_beat), other)
    scores = []
    for name in arguments.conditions:
        rng = np.random.default_rng(zlib.crc32(f"{file.stem} {name}".encode()))
        trial = CONDITIONS[name](rng, clip, around)
        scores.append(score(trial, BeatTracker(RATE, settings).process(trial.audio)))
    return scores


def _row(name: str, scores: Iterable[Score]) -> list[str]:
    columns = np.ma.masked_invalid(np.array(list(scores), float)).T
    in_step, beat_f, downbeat_f, lock_s, is_off_beat, stumbles, recounts = columns
    shares = in_step, beat_f, downbeat_f, is_off_beat
    return [
        name,
        *(f"{each.mean():.3f}" if each.count() else "" for each in shares),
        f"{np.median(lock_s.compressed()):.1f}",
        *(f"{each.mean():.2f}" for each in (stumbles, recounts)),
    ]


def _report(arguments: argparse.Namespace, files: list[Path]) -> None:
    settings = options.with_bpm(load_config(arguments.config), arguments.bpm).tempo
    with ProcessPoolExecutor() as workers:
        half = len(files) // 2  # another song, and seldom from the same collection
        by_clip = workers.map(partial(_try_clip, arguments, settings), files, files[half:] + files)
        results = dict(zip(arguments.conditions, zip(*by_clip, strict=True), strict=True))
    header = [f"{len(files)} clips", "In step", "F", "Downbeat F", "Off the beat", "Lock, s"]
    header += ["Stumbles a minute", "Recounts a minute"]
    print(markdown([header, *(_row(*each) for each in results.items())]))
    for name, scores in results.items():
        for each, file in sorted(zip(scores, files, strict=True))[: arguments.worst]:
            print(f"{name}: {each.in_step:.3f} {file.name}")
    if noises := _sounds(arguments.no_beat):
        beats = sum(len(BeatTracker(RATE, settings).process(noise)) for noise in noises)
        print(f"No beat: {60 * RATE * beats / sum(map(len, noises)):.2f} beats a minute")


def main() -> None:
    parser = _parser()
    arguments = parser.parse_args()
    if arguments.conditions == ["all"]:
        arguments.conditions = list(CONDITIONS)
    if unknown := set(arguments.conditions) - set(CONDITIONS):
        parser.error(f"{unknown.pop()} is no condition; use all, or {', '.join(CONDITIONS)}")
    wanted, files = arguments.collections, labelled_files(arguments.folder)
    if not (files := [file for file in files if not wanted or collection(file) in wanted]):
        parser.error(f"{arguments.folder} holds no such audio with a .beats file beside it")
    try:
        _report(arguments, files)
    except (ValueError, BeatlightError) as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
