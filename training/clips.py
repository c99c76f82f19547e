"""Audio with its beats, and reading it from a folder."""

import zlib
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray
from scipy import signal

RATE = 22050
SHORTEST_S = 12
AUDIO_SUFFIXES = {".wav", ".flac", ".ogg", ".mp3", ".aiff"}

Audio = NDArray[np.float32]


@dataclass
class Clip:
    audio: Audio
    beats_s: NDArray[np.float64] = field(default_factory=lambda: np.zeros(0))
    positions: NDArray[np.int64] | None = None  # 1 is the downbeat; None when unknown


def labelled_files(folder: Path) -> list[Path]:
    files = (file for file in folder.rglob("*") if file.suffix.lower() in AUDIO_SUFFIXES)
    return sorted(file for file in files if file.with_suffix(".beats").exists())


def is_held_out(file: Path) -> bool:
    """One artist in ten. Names are taken to start with collection and artist: `set_artist-...`."""
    return zlib.crc32(file.stem.split("-")[0].encode()) % 10 == 0


def read_clip(file: Path) -> Clip:
    try:
        audio, rate = soundfile.read(file, dtype="float32", always_2d=True)
        labels = np.loadtxt(file.with_suffix(".beats"), ndmin=2, encoding="utf-8-sig")
    except (ValueError, soundfile.LibsndfileError) as error:
        raise ValueError(
            f"{file} or its .beats cannot be read ({error}); mend or remove it"
        ) from None
    if len(labels) < 8 or min(labels[-1, 0], len(audio) / rate) - labels[0, 0] < SHORTEST_S:
        raise ValueError(f"{file} has under {SHORTEST_S} s of beats; remove it")
    mono = signal.resample_poly(audio.mean(axis=1), RATE, rate).astype(np.float32)
    return Clip(mono, labels[:, 0], labels[:, 1].astype(int) if labels.shape[1] > 1 else None)


def unit(audio: NDArray[np.floating]) -> Audio:
    return np.asarray(audio / (audio.std() + 1e-9), np.float32)


def log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def filtered(audio: NDArray[np.floating], kind: str, cutoff_hz: float, order: int = 2) -> Audio:
    sections = signal.butter(order, cutoff_hz, kind, fs=RATE, output="sos")
    return np.asarray(signal.sosfilt(sections, audio), np.float32)


def add_at(track: Audio, sound: Audio, time_s: float, gain: float = 1.0) -> None:
    place = track[max(round(time_s * RATE), 0) :][: len(sound)]
    place += gain * sound[: len(place)]
