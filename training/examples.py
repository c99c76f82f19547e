"""Renders clips into the band magnitudes and beat labels that training draws from."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy import fft

from beatlight.tracking.chunks import CHUNKS_PER_S
from beatlight.tracking.spectrum import Spectrum, band_matrix
from training import augment, beatless, grooves
from training.clips import RATE, Audio, Clip, log_uniform, read_clip

SYNTHETIC_S = 24
# Speed changes keep the labelled tempo inside the widest range that is in common use.
TEMPO_LIMITS_BPM = (60, 200)


@dataclass
class Example:
    bands: NDArray[np.float16]  # a row a chunk
    beats: NDArray[np.float64]  # in chunks: row n ends at n + 1
    positions: NDArray[np.int64] | None


def render(clip: Clip, speed: float = 1.0, pitch: float = 1.0) -> Example:
    """Changes speed and pitch without resampling: by the hop, and by misreading the rate."""
    spectrum, hop = Spectrum(RATE * pitch), RATE * speed / CHUNKS_PER_S
    length = len(spectrum.taper)
    ends = np.round(hop * np.arange(1, int(len(clip.audio) / hop) + 1)).astype(int)
    padded = np.concatenate([np.zeros(length, np.float32), clip.audio - clip.audio.mean()])
    windows = np.lib.stride_tricks.sliding_window_view(padded, length)[ends]
    transform = fft.rfft(windows * spectrum.taper.astype(np.float32), spectrum.fft_length)
    bands = abs(transform[:, : len(spectrum.hz)]) @ band_matrix(spectrum.hz)
    # Line the window's centre up with where it would be at the unchanged speed and pitch.
    centre_shift = length / 2 / hop - 1
    return Example(
        bands.astype(np.float16), clip.beats_s * RATE / hop + centre_shift, clip.positions
    )


def _variation(
    rng: Generator, clip: Clip, backgrounds: list[Audio], speed_spread: float
) -> Example:
    speed = log_uniform(rng, 1 / speed_spread, speed_spread)
    if len(clip.beats_s) > 1:
        bpm = 60 / np.median(np.diff(clip.beats_s))
        speed = float(np.clip(speed * bpm, *TEMPO_LIMITS_BPM) / bpm)
    heard = Clip(
        augment.through_microphone(rng, clip.audio, backgrounds), clip.beats_s, clip.positions
    )
    return render(heard, speed, log_uniform(rng, 0.78, 1.28))


class Renderer:
    def __init__(self, seed: int) -> None:
        self._rng = rng = np.random.default_rng(seed)
        self._sentences = [beatless.sentence(rng) for _ in range(400)]
        self._backgrounds = [self._scene() for _ in range(60)]

    def _scene(self) -> Audio:
        return beatless.scene(self._rng, self._sentences, SYNTHETIC_S * RATE)

    def recordings(self, files: list[Path], variations: int) -> Iterator[Example]:
        for clip in map(read_clip, files):
            for _ in range(variations):
                yield _variation(self._rng, clip, self._backgrounds, 1.25)

    def grooves(self, count: int) -> Iterator[Example]:
        for _ in range(count):
            clip = grooves.groove(self._rng, SYNTHETIC_S)
            for _ in range(2):
                yield _variation(self._rng, clip, self._backgrounds, 1.05)

    def beatless(self, count: int) -> Iterator[Example]:
        for _ in range(count):
            yield _variation(self._rng, Clip(self._scene()), self._backgrounds, 1.25)
