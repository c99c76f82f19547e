"""Finds the drops with hindsight, in the clean sound."""

import numpy as np
from numpy.typing import NDArray

from training.clips import RATE, Clip, filtered

BASS_HZ = (30, 150)
SPAN_BEATS = 8
# A drop lifts most of the next eight beats this far above most of the eight before.
PLAIN_RISE_DB = 6.0
# Under this, there is no drop. In between, either answer is right.
LEAST_RISE_DB = 3.0
# A drop is in time from this long after its first beat until this long after its second.
GRACE_S = 0.1
DROP, NO_DROP, EITHER = 1, 0, -1


def bass_db(clip: Clip) -> NDArray[np.float64]:
    """Returns the level of the bass from each beat to the next."""
    bass = filtered(filtered(clip.audio, "low", BASS_HZ[1], 8), "high", BASS_HZ[0], 4)
    edges = np.clip(clip.beats_s * RATE, 0, len(bass) - 1).astype(int)
    energy = np.diff(np.cumsum(np.square(bass, dtype=float))[edges])
    return np.asarray(10 * np.log10(energy / np.diff(edges).clip(1) + 1e-10))


def labels(levels: NDArray[np.float64]) -> NDArray[np.int64]:
    """Labels each beat `DROP`, `NO_DROP` or `EITHER`, from the levels of the bass."""
    found = np.full(len(levels), EITHER)
    if len(levels) <= 2 * SPAN_BEATS:
        return found
    spans = np.lib.stride_tricks.sliding_window_view(levels, 2 * SPAN_BEATS)
    before, after = np.hsplit(spans, 2)
    inside = found[SPAN_BEATS : SPAN_BEATS + len(spans)]
    full = np.median(after, axis=1)
    rise = after.mean(axis=1) - before[:, 2:].mean(axis=1)
    was_a_fill = (before[:, :3] > full[:, None] - LEAST_RISE_DB).all(axis=1)
    inside[(np.maximum(rise, np.append(rise[1:], 0)) < LEAST_RISE_DB) | was_a_fill] = NO_DROP
    step = np.percentile(after, 25, axis=1) - np.percentile(before, 75, axis=1)
    jump = after[:, 0] - before[:, -1]
    is_plain = (step >= PLAIN_RISE_DB) & (after[:, 0] > full - 4) & (jump > LEAST_RISE_DB)
    taken = np.zeros(len(spans), bool)
    for beat in sorted(np.flatnonzero(is_plain), key=lambda each: -jump[each]):
        if not taken[max(beat - SPAN_BEATS, 0) : beat + SPAN_BEATS].any():
            inside[beat], taken[beat] = DROP, True
    return found
