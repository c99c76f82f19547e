"""Cuts audio into 40 chunks a second, counted in samples, and gathers those into blocks."""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

CHUNKS_PER_S = 40
CHUNK_S = 1 / CHUNKS_PER_S
# Two chunks: Hann windows that overlap by half weigh every sample equally.
WINDOW_S = 2 * CHUNK_S
# Chunks are analysed four at a time, because a call into NumPy costs more than its arithmetic.
BLOCK_CHUNKS = 4
BLOCK_S = BLOCK_CHUNKS * CHUNK_S
# Float audio may overshoot full scale a little. A wild value would deafen the running levels.
LARGEST_SAMPLE = 4.0


def clean_samples(samples: NDArray[np.float64]) -> float:
    """Replaces NaN and wild values in place, and returns the sum of squares."""
    energy = float(np.vdot(samples, samples))  # vdot is quiet about overflow
    if energy <= samples.size:  # false for NaN too
        return energy
    np.nan_to_num(samples, copy=False, posinf=0, neginf=0)
    np.clip(samples, -LARGEST_SAMPLE, LARGEST_SAMPLE, out=samples)
    return float(np.vdot(samples, samples))


def window_length(sample_rate: float) -> int:
    return round(WINDOW_S * sample_rate)


class Chunker:
    """Gathers samples into blocks of windows. A window is a chunk and the one before it."""

    def __init__(self, sample_rate: int) -> None:
        self._sample_rate, self._length = sample_rate, window_length(sample_rate)
        # A window's worth of the past, and then the block that is being filled.
        self._samples = np.zeros(self._length + BLOCK_CHUNKS * sample_rate // CHUNKS_PER_S + 1)
        self._all_windows = sliding_window_view(self._samples, self._length)
        self._averaging = np.full(self._length, 1 / self._length)
        self._filled = self._length
        self._starts: list[int] = []  # of the windows of this block's finished chunks
        self._count = 0
        self._missing = self._next_chunk_length()

    def process(self, samples: NDArray[np.floating]) -> Iterator[NDArray[np.float64] | None]:
        """Yields at the end of each chunk: the block's windows if it is its last, else None.

        Each window is a row, with its mean, the DC offset, removed.
        """
        while len(samples):
            part, samples = samples[: self._missing], samples[self._missing :]
            self._samples[self._filled : self._filled + len(part)] = part
            self._filled += len(part)
            self._missing -= len(part)
            if not self._missing:
                self._end_chunk()
                yield self._end_block() if len(self._starts) == BLOCK_CHUNKS else None

    def latest_window(self) -> NDArray[np.float64]:
        """A copy of the latest whole chunk's window, with its DC offset."""
        window = np.array(self._all_windows[self._starts[-1] if self._starts else 0])
        clean_samples(window)
        return window

    def _next_chunk_length(self) -> int:
        """Returns the next chunk's samples: 551 or 552 at 22,050 Hz, so that no time is lost."""
        start = self._count * self._sample_rate
        return (start + self._sample_rate) // CHUNKS_PER_S - start // CHUNKS_PER_S

    def _end_chunk(self) -> None:
        if self._count == 0:  # or a DC offset would begin with a thump
            first = self._samples[self._length : self._filled]
            clean_samples(first)
            self._samples[: self._length] = first.mean()
        self._starts.append(self._filled - self._length)
        self._count += 1
        self._missing = self._next_chunk_length()

    def _end_block(self) -> NDArray[np.float64]:
        clean_samples(self._samples[self._length : self._filled])
        windows = self._all_windows[self._starts]
        self._samples[: self._length] = windows[-1]
        self._filled, self._starts = self._length, []
        windows -= windows.dot(self._averaging)[:, None]
        return windows
