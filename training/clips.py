"""Reads audio and its beats from a folder, and holds small helpers for making sound."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

import numpy as np
import soundfile
from numpy.typing import NDArray
from scipy import signal

RATE = 22050
SHORTEST_S = 8
AUDIO_SUFFIXES = {".wav", ".flac", ".ogg", ".mp3", ".aiff"}

Audio = NDArray[np.float32]
Item = TypeVar("Item")


@dataclass
class Clip:
    """Mono audio at `RATE`, with its beats if it has any."""

    audio: Audio
    beats_s: NDArray[np.float64] = field(default_factory=lambda: np.zeros(0))
    positions: NDArray[np.int64] | None = None  # 1 is the downbeat; None when unknown


def audio_files(folder: Path) -> list[Path]:
    return sorted(file for file in folder.rglob("*") if file.suffix.lower() in AUDIO_SUFFIXES)


def labelled_files(folder: Path) -> list[Path]:
    """Returns the audio files that have a `.beats` file beside them."""
    return [file for file in audio_files(folder) if file.with_suffix(".beats").exists()]


def collection(file: Path) -> str:
    """Returns a file's collection. Its songs sound alike, so they are held out together."""
    return file.stem.partition("_")[0]


def read_audio(file: Path) -> Audio:
    """Reads a file as mono at `RATE`."""
    try:
        audio, rate = soundfile.read(file, dtype="float32", always_2d=True)
    except soundfile.LibsndfileError as error:
        raise ValueError(f"{file} cannot be read ({error}); fix or remove it") from None
    return np.asarray(signal.resample_poly(audio.mean(axis=1), RATE, rate), np.float32)


def read_labels(audio_file: Path) -> tuple[NDArray[np.float64], NDArray[np.int64] | None]:
    """Reads the `.beats` file beside some audio: the beats, and any places in the bar."""
    file = audio_file.with_suffix(".beats")
    try:
        labels = np.loadtxt(file, ndmin=2, encoding="utf-8-sig")
    except ValueError as error:
        raise ValueError(f"{file} cannot be read ({error}); fix or remove it") from None
    return labels[:, 0], labels[:, 1].astype(int) if labels.shape[1] > 1 else None


def read_clip(file: Path) -> Clip:
    audio, (beats_s, positions) = read_audio(file), read_labels(file)
    if len(beats_s) < 8 or min(beats_s[-1], len(audio) / RATE) - beats_s[0] < SHORTEST_S:
        raise ValueError(f"{file} has under {SHORTEST_S} s of beats; remove it")
    return Clip(audio, beats_s, positions)


def pick(rng: np.random.Generator, choices: Sequence[Item]) -> Item:
    return choices[int(rng.integers(len(choices)))]


def unit(audio: NDArray[np.floating]) -> Audio:
    """Scales audio to a standard deviation of 1."""
    return np.asarray(audio / (audio.std() + 1e-9), np.float32)


def log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def filtered(audio: NDArray[np.floating], kind: str, cutoff_hz: float, order: int = 2) -> Audio:
    """Applies a Butterworth filter, whose `kind` is "low" or "high"."""
    sections = signal.butter(order, cutoff_hz, kind, fs=RATE, output="sos")
    return np.asarray(signal.sosfilt(sections, audio), np.float32)


def add_at(track: Audio, sound: Audio, time_s: float, gain: float = 1.0) -> None:
    """Mixes a sound into a track, in place."""
    place = track[max(round(time_s * RATE), 0) :][: len(sound)]
    place += gain * sound[: len(place)]
