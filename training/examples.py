"""Renders clips into the band magnitudes and beat labels that training draws from."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy import fft

from beatlight.tracking.bands import BandSplitter
from beatlight.tracking.chunks import CHUNKS_PER_S
from training.augment import Places
from training.clips import RATE, Clip, log_uniform

# Speed changes keep the labelled tempo inside the widest range that is in common use.
TEMPO_LIMITS_BPM = (56, 205)
# Longer recordings are whole songs, which people labelled.
LONGEST_EXCERPT_S = 60


@dataclass
class Example:
    """One rendering of a clip."""

    bands: NDArray[np.float16]  # a row a chunk
    beats: NDArray[np.float64]  # in chunks: row n ends at n + 1
    positions: NDArray[np.int64] | None
    times_s: NDArray[np.float32]  # where in the clip each row is
    file: Path | None = None  # of a recording

    @property
    def is_excerpt(self) -> bool:
        """Whether it is of a short recording, whose labels a model made and may have got wrong."""
        return self.file is not None and bool(self.times_s[-1] < LONGEST_EXCERPT_S)

    def period(self) -> float:
        """Returns the usual length of a beat, in chunks."""
        return float(np.median(np.diff(self.beats))) if len(self.beats) > 1 else 1.0

    def labelled(
        self, beats_s: NDArray[np.float64], positions: NDArray[np.int64] | None
    ) -> "Example":
        """Returns the same sound with these labels, which are in the clip's own time."""
        inside = (beats_s > self.times_s[0]) & (beats_s < self.times_s[-1])
        beats = np.interp(beats_s[inside], self.times_s, np.arange(len(self.times_s)))
        return replace(
            self, beats=beats, positions=None if positions is None else positions[inside]
        )


def render(clip: Clip, speeds: NDArray[np.float64], pitch: float = 1.0) -> Example:
    """Computes the bands of a clip at these speeds and this pitch.

    The speed changes the hop from chunk to chunk, and the pitch misreads the sample rate, so
    nothing is resampled.
    """
    splitter = BandSplitter(RATE * pitch)
    length = len(splitter.taper)
    ends = np.cumsum(speeds * RATE / CHUNKS_PER_S).round().astype(int)
    ends = ends[ends <= len(clip.audio)]
    padded = np.concatenate([np.zeros(length, np.float32), clip.audio - clip.audio.mean()])
    windows = np.lib.stride_tricks.sliding_window_view(padded, length)[ends]
    transform = fft.rfft(windows * splitter.taper.astype(np.float32), splitter.fft_length)
    bands = abs(transform[:, : len(splitter.hz)]) @ splitter.to_bands
    # Live, the window of row n is centred on the time n, in chunks.
    times_s = ((ends - length / 2) / RATE).astype(np.float32)
    unlabelled = Example(bands.astype(np.float16), np.zeros(0), None, times_s)
    return unlabelled.labelled(clip.beats_s, clip.positions)


def _speeds(rng: Generator, clip: Clip, spread: float) -> NDArray[np.float64]:
    """Returns a speed for each chunk: mostly steady, sometimes wandering as players and DJs do."""
    speed = log_uniform(rng, 1 / spread, spread)
    if len(clip.beats_s) > 1:
        bpm = 60 / np.median(np.diff(clip.beats_s))
        speed = float(np.clip(speed * bpm, *TEMPO_LIMITS_BPM) / bpm)
    chunks = np.arange(int(1.2 * len(clip.audio) / RATE * CHUNKS_PER_S / speed))
    knots = chunks[:: int(log_uniform(rng, 1, 6) * CHUNKS_PER_S)]
    wander = rng.normal(0, rng.choice([0, 0, 0, 0.006, 0.012, 0.03]), len(knots))
    return np.asarray(speed * np.exp(np.interp(chunks, knots, wander)))


def variation(rng: Generator, clip: Clip, places: Places, speed_spread: float) -> Example:
    """Renders the clip in a random place, at another speed and pitch."""
    heard = Clip(places.through_microphone(rng, clip.audio), clip.beats_s, clip.positions)
    return render(heard, _speeds(rng, clip, speed_spread), log_uniform(rng, 0.78, 1.28))
