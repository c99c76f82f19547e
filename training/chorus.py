"""Fits the weights of the energy to songs that have a `.chorus` file, and prints them."""

import argparse
import zlib
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from beatlight.tracking.bands import band_splitter
from beatlight.tracking.chunks import BLOCK_S, Chunker
from beatlight.tracking.form.energy import LEVEL_WEIGHTS, SongLevels
from beatlight.tracking.form.registers import UPDATE_BLOCKS, Registers
from benchmarks.accuracy.choruses import SETTLING_S, contrast, is_in_chorus, read_choruses
from benchmarks.accuracy.conditions import CONDITIONS, Surroundings
from training import logistic, sources
from training.clips import RATE, Clip, read_audio, read_clip

HEARD_AS = ("line", "room", "stage")
FOLDS = 6
RIDGE = 0.03
# A song begins for the tracker when it has found the beat, and a level is known half a second late.
LOCKING_S, LAG_S = 1.5, 0.5

Floats = NDArray[np.float64]


class Heard(NamedTuple):
    """One song in one condition, with a row for each update."""

    song: Clip
    choruses: Floats
    times_s: Floats
    features: Floats


def _hear(song: Clip, choruses: Floats) -> Heard:
    splitter, registers, levels = band_splitter(RATE), Registers(), SongLevels()
    bpm, times_s, rows = 60 / float(np.median(np.diff(song.beats_s))), [], []
    for windows in Chunker(RATE).process(song.audio):
        if windows is None:
            continue
        registers.hear(splitter.process(windows).bands, windows.var(), np.ptp(windows) / 2)
        time_s = registers.blocks * BLOCK_S
        if registers.blocks % UPDATE_BLOCKS == 0 and time_s > song.beats_s[0] + LOCKING_S:
            rows.append([*levels.compare(registers.read(bpm)).flat, levels.opening, 1])
            times_s.append(time_s)
    labels = Clip(song.audio[:0].copy(), song.beats_s, song.positions)
    return Heard(labels, choruses, np.array(times_s), np.array(rows))


def _in_each_condition(file: Path, choruses: Floats, around: Surroundings) -> list[Heard]:
    rng, song = np.random.default_rng(zlib.crc32(file.stem.encode())), read_clip(file)
    sounds = (CONDITIONS[name](rng, song, around).audio for name in HEARD_AS)
    return [_hear(Clip(sound, song.beats_s, song.positions), choruses) for sound in sounds]


def fit(heard: list[Heard]) -> Floats:
    """Returns a weight for each feature."""
    rows, answers = [], []
    for each in heard:
        used = (each.times_s > SETTLING_S) & (each.times_s < each.song.beats_s[-1])
        rows.append(each.features[used])
        answers.append(is_in_chorus(each.times_s[used] - LAG_S, each.choruses))
    return logistic.fit(np.vstack(rows), np.hstack(answers), RIDGE)


def _cross_validated_auc(songs: list[list[Heard]]) -> Floats:
    """Returns the mean for each condition. Each song is scored by weights that did not hear it."""
    aucs = []
    for fold in range(FOLDS):
        others = [song for number, song in enumerate(songs) if number % FOLDS != fold]
        weights = fit([each for song in others for each in song])
        for song in songs[fold::FOLDS]:
            energies = ((each, expit(each.features @ weights)) for each in song)
            aucs.append([contrast(*each[:3], energy).auc for each, energy in energies])
    return np.asarray(np.nanmean(aucs, axis=0))


def _train(arguments: argparse.Namespace) -> None:
    trained, held_out = sources.split(arguments)
    rooms, noises = ([read_audio(it) for it in each] for each in (trained.rooms, trained.noises))
    around, songs = Surroundings(rooms, noises, np.zeros(0, np.float32)), []
    # Songs with choruses are few, so all are used, and each takes a turn at being held out.
    for file in sorted(trained.music + held_out.music):
        choruses = read_choruses(file)
        if choruses is not None:
            songs.append(_in_each_condition(file, choruses, around))
    if len(songs) < FOLDS:
        raise ValueError(f"only {len(songs)} songs have a .chorus file; it takes {FOLDS}")
    for name, auc in zip(HEARD_AS, _cross_validated_auc(songs), strict=True):
        print(f"{name}: AUC {auc:.3f} in cross-validation")
    *levels, opening, bias = fit([each for song in songs for each in song]).round(2).tolist()
    print(f"LEVEL_WEIGHTS = np.array({np.reshape(levels, LEVEL_WEIGHTS.shape).tolist()})")
    print(f"OPENING_WEIGHT, BIAS = {opening}, {bias}")


if __name__ == "__main__":
    sources.run(sources.parser("training.chorus", __doc__), _train)
