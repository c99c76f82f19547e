"""How well a figure that changes through a song, such as its energy, tells the chorus."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from training.clips import Clip

SETTLING_S = 10.0

Floats = NDArray[np.float64]


def read_choruses(audio_file: Path) -> Floats | None:
    """Reads the `.chorus` file beside a song, if there is one: a start and an end on each line."""
    file = audio_file.with_suffix(".chorus")
    try:
        return np.loadtxt(file, ndmin=2, encoding="utf-8-sig")[:, (0, 1)] if file.exists() else None
    except (ValueError, IndexError):
        raise ValueError(f"{file} needs a start and an end in seconds on each line") from None


def is_in_chorus(times_s: Floats, choruses: Floats) -> NDArray[np.bool_]:
    times_s = times_s[:, None]
    return np.asarray(((times_s > choruses[:, 0]) & (times_s < choruses[:, 1])).any(axis=1))


class Contrast(NamedTuple):
    """The bars of a song's choruses against its other bars. NaN if it lacks either kind."""

    auc: float  # the chance that a chorus bar is the higher of the two
    ratio: float  # of their medians


def contrast(song: Clip, choruses: Floats, times_s: Floats, values: Floats) -> Contrast:
    """Compares the mean of `values` over each bar. With no bar labels, four beats are a bar."""
    lines_s = song.beats_s[::4] if song.positions is None else song.beats_s[song.positions == 1]
    lines_s = lines_s[lines_s >= SETTLING_S]
    is_chorus = is_in_chorus((lines_s[1:] + lines_s[:-1]) / 2, choruses)
    if is_chorus.all() or not is_chorus.any():
        return Contrast(np.nan, np.nan)
    sums, counts = (np.histogram(times_s, lines_s, weights=it)[0] for it in (values, None))
    bars = sums / np.maximum(counts, 1)
    leads = bars[is_chorus, None] - bars[~is_chorus]
    auc = np.mean(leads > 0) + np.mean(leads == 0) / 2
    ratio = np.median(bars[is_chorus]) / max(np.median(bars[~is_chorus]), 1e-9)
    return Contrast(float(auc), float(ratio))
