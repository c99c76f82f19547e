"""Renders clips into the band magnitudes and beat labels that training draws from."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy import fft

from beatlight.tracking.chunks import CHUNKS_PER_S
from beatlight.tracking.spectrum import Spectrum, band_matrix
from training import augment, beatless, grooves
from training.clips import RATE, Audio, Clip, log_uniform, unit

SYNTHETIC_S = 24
OFF_BEAT_SHARE = 0.2
# Speed changes keep the labelled tempo inside the widest range that is in common use.
TEMPO_LIMITS_BPM = (56, 205)


@dataclass
class Example:
    bands: NDArray[np.float16]  # a row a chunk
    beats: NDArray[np.float64]  # in chunks: row n ends at n + 1
    positions: NDArray[np.int64] | None

    def period(self) -> float:
        return float(np.median(np.diff(self.beats))) if len(self.beats) > 1 else 1.0


def render(clip: Clip, speeds: NDArray[np.float64], pitch: float = 1.0) -> Example:
    """Changes speed by each chunk's hop and pitch by misreading the rate, with no resampling."""
    spectrum = Spectrum(RATE * pitch)
    length = len(spectrum.taper)
    ends = np.cumsum(speeds * RATE / CHUNKS_PER_S).round().astype(int)
    ends = ends[ends <= len(clip.audio)]
    padded = np.concatenate([np.zeros(length, np.float32), clip.audio - clip.audio.mean()])
    windows = np.lib.stride_tricks.sliding_window_view(padded, length)[ends]
    transform = fft.rfft(windows * spectrum.taper.astype(np.float32), spectrum.fft_length)
    bands = abs(transform[:, : len(spectrum.hz)]) @ band_matrix(spectrum.hz)
    # Live, the window of row n is centred on the time n, in chunks.
    centres_s = (ends - length / 2) / RATE
    inside = (clip.beats_s > centres_s[0]) & (clip.beats_s < centres_s[-1])
    beats = np.interp(clip.beats_s[inside], centres_s, np.arange(len(ends)))
    return Example(
        bands.astype(np.float16), beats, None if clip.positions is None else clip.positions[inside]
    )


def _speeds(rng: Generator, clip: Clip, spread: float) -> NDArray[np.float64]:
    """A speed for each chunk: mostly steady, sometimes wandering as players and DJs do."""
    speed = log_uniform(rng, 1 / spread, spread)
    if len(clip.beats_s) > 1:
        bpm = 60 / np.median(np.diff(clip.beats_s))
        speed = float(np.clip(speed * bpm, *TEMPO_LIMITS_BPM) / bpm)
    chunks = np.arange(int(1.2 * len(clip.audio) / RATE * CHUNKS_PER_S / speed))
    knots = chunks[:: int(log_uniform(rng, 1, 6) * CHUNKS_PER_S)]
    wander = rng.normal(0, rng.choice([0, 0, 0, 0.012, 0.03]), len(knots))
    return np.asarray(speed * np.exp(np.interp(chunks, knots, wander)))


def _variation(
    rng: Generator, clip: Clip, backgrounds: list[Audio], speed_spread: float
) -> Example:
    heard = Clip(
        augment.through_microphone(rng, clip.audio, backgrounds), clip.beats_s, clip.positions
    )
    return render(heard, _speeds(rng, clip, speed_spread), log_uniform(rng, 0.78, 1.28))


class Renderer:
    def __init__(self, clips: list[Clip], sentences: list[Audio], seed: int) -> None:
        self._rng = rng = np.random.default_rng(seed)
        self._recordings, self._sentences = [unit(clip.audio) for clip in clips], sentences
        self._backgrounds = [
            beatless.scene(rng, sentences, [], SYNTHETIC_S * RATE) for _ in range(80)
        ]

    def recordings(self, clips: list[Clip], variations: int) -> Iterator[Example]:
        for clip in clips:
            for _ in range(variations):
                heard = (
                    grooves.with_off_beats(self._rng, clip)
                    if self._rng.random() < OFF_BEAT_SHARE
                    else clip
                )
                yield _variation(self._rng, heard, self._backgrounds, 1.35)

    def grooves(self, count: int) -> Iterator[Example]:
        for _ in range(count):
            clip = grooves.groove(self._rng, SYNTHETIC_S)
            for _ in range(2):
                yield _variation(self._rng, clip, self._backgrounds, 1.05)

    def beatless(self, count: int) -> Iterator[Example]:
        for _ in range(count):
            audio = beatless.scene(self._rng, self._sentences, self._recordings, SYNTHETIC_S * RATE)
            yield _variation(self._rng, Clip(audio), self._backgrounds, 1.3)
