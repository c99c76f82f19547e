"""Scores whole songs: how steady the beat is, and whether the show knows the chorus.

    python -m benchmarks.songs FOLDER

Each audio file needs a `.beats` file beside it, and for the chorus rows a `.chorus` file.
"""

import argparse
import os
import zlib
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # as the command line sets it

import numpy as np

from beatlight import Beat, BeatState, BeatTracker
from beatlight.effects.arranging.auto import Auto, AutoSettings
from beatlight.lights.shapes import Line
from benchmarks.accuracy.choruses import SETTLING_S, contrast, read_choruses
from benchmarks.accuracy.conditions import CONDITIONS, Surroundings
from benchmarks.accuracy.scores import score
from training.clips import RATE, Audio, labelled_files, read_clip

HEARD_AS = ("line", "room", "stage")
FRAMES_PER_S, LEDS, GAMMA = 14, 60, 2.2
# A ratio has no upper limit, so one song could make its mean.
MEDIAN_ROW = "chorus light ratio"


def _track(audio: Audio) -> tuple[list[Beat], list[BeatState]]:
    tracker, beats, states, block = BeatTracker(RATE), [], [], RATE // FRAMES_PER_S
    for start in range(0, len(audio), block):
        beats += tracker.process(audio[start : start + block])
        states.append(tracker.state)
    return beats, states


def _light(states: list[BeatState]) -> list[float]:
    """Returns the mean level that `auto` gives a strip in each state."""
    auto = Auto(AutoSettings(), Line(LEDS))
    return [float(np.mean(auto.render(state).clip(0, 1) ** GAMMA)) for state in states]


def _figures(condition: str, file: Path) -> dict[str, float]:
    song, choruses = read_clip(file), read_choruses(file)
    rng = np.random.default_rng(zlib.crc32(file.stem.encode()))
    trial = CONDITIONS[condition](rng, song, Surroundings([], [], song.audio))
    beats, states = _track(trial.audio)
    scored = score(replace(trial, scored_from_s=SETTLING_S), beats)
    counted = {state.song for state in states if SETTLING_S <= state.time <= song.beats_s[-1]}
    figures = {
        "in step": scored.in_step,
        "downbeat F": scored.downbeat_f,
        "stumbles a minute": scored.stumbles,
        "recounts a minute": scored.recounts,
        "songs counted": len(counted),
    }
    if choruses is None:
        return figures
    times_s, energies = np.array([(state.time, state.energy) for state in states]).T
    light = contrast(song, choruses, times_s, np.array(_light(states)))
    energy = contrast(song, choruses, times_s, energies)
    return figures | {
        "chorus energy AUC": energy.auc,
        "chorus light AUC": light.auc,
        MEDIAN_ROW: light.ratio,
    }


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.songs", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--condition", choices=HEARD_AS, default=HEARD_AS[0])
    arguments = parser.parse_args()
    files = labelled_files(arguments.folder)
    if not files:
        parser.error(f"{arguments.folder} holds no audio with a .beats file beside it")
    try:
        with ProcessPoolExecutor() as workers:
            songs = list(workers.map(partial(_figures, arguments.condition), files))
    except ValueError as error:
        parser.error(str(error))
    for name in max(songs, key=len):
        values = np.ma.masked_invalid([song.get(name, np.nan) for song in songs]).compressed()
        if len(values):
            middle = np.median(values) if name == MEDIAN_ROW else np.mean(values)
            print(f"{name:19} {middle:6.3f}  of {len(values)} songs")


if __name__ == "__main__":
    main()
