"""Measures of onset curves that the methods share."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from beatlight.analysis.estimate import Candidate, Values

# Music repeats after these numbers of beats far more than after 3 or 6, so counting only these
# keeps dotted rhythms from passing for the beat.
PHRASE_BEATS = np.array([1, 2, 4, 8])
# Of a tempo and its double, listeners tap the one nearer to this.
USUAL_BPM = 125
# Played music is seldom this like itself a beat later.
METRONOME_LIKENESS = 0.85
# Onsets are blurred over this long before they are compared, since they fall between frames.
BLUR_S = 0.03
# Swells slower than this, such as gusts of wind, are like themselves at any tempo.
TREND_S = 1.5
MOST_CANDIDATES = 4
# Tempi closer than this are one candidate.
SAME_TEMPO = 0.04
# Tempi are tried 0.1% apart, and this far past the range so that its ends can be peaks.
GRID_STEP, MARGIN = 0.001, 0.005


def rises(levels: Values, frames: int) -> Values:
    """Returns how much each value has gained over the last `frames`. A fall counts as 0."""
    gains = np.zeros_like(levels)
    gains[frames:] = levels[frames:] - levels[:-frames]
    return np.maximum(gains, 0)


def between_frames(curve: Values, peaks: NDArray[np.intp]) -> Values:
    """Returns each peak's fractional position, from a parabola through it and its neighbours."""
    before, top, after = (curve.take(peaks + step, mode="clip") for step in (-1, 0, 1))
    bend = np.minimum(before - 2 * top + after, -1e-30)
    return np.asarray(peaks + np.clip((before - after) / (2 * bend), -0.5, 0.5))


def autocorrelation(curve: Values) -> Values:
    """Returns the curve's autocorrelation at every lag, as a share of that at lag 0."""
    size = 1 << (2 * len(curve)).bit_length()  # padded, or the end would wrap onto the start
    sums = np.fft.irfft(abs(np.fft.rfft(curve, size)) ** 2)[: len(curve)]
    return sums / sums[0] if sums[0] > 0 else sums


def _blurred(curve: Values, frames: float) -> Values:
    bell = np.hanning(round(frames) + 2)
    return np.convolve(curve - curve.mean(), bell / bell.sum(), "same")


def likeness(onsets: Values, rate_hz: float, bpm: float, beats: ArrayLike = PHRASE_BEATS) -> float:
    """Returns how like itself a curve is some beats later: 0 for noise, 1 for a metronome."""
    lags = np.asarray(beats) * 60 * rate_hz / bpm
    lags = lags[lags <= 0.6 * len(onsets)]  # past this, too little overlaps
    if not len(lags):
        return 0.0
    pattern = _blurred(onsets, BLUR_S * rate_hz) - _blurred(onsets, TREND_S * rate_hz)
    found = np.interp(lags, np.arange(len(onsets)), autocorrelation(pattern))
    return float(np.clip(np.mean(found / (1 - lags / len(onsets))), 0, 1))


def plain_octave(
    onsets: Values, rate_hz: float, bpm: float, bpm_range: tuple[float, float]
) -> float:
    """Returns half or double the tempo if the sound is a plain metronome at that rate.

    Otherwise it returns the tempo unchanged.
    """
    half_beat, beat, two_beats = (likeness(onsets, rate_hz, bpm, [beats]) for beats in (0.5, 1, 2))
    if two_beats > METRONOME_LIKENESS and beat == 0 and bpm / 2 >= bpm_range[0] * (1 - MARGIN):
        return bpm / 2
    if half_beat > METRONOME_LIKENESS and 2 * bpm <= bpm_range[1] * (1 + MARGIN):
        return 2 * bpm
    return bpm


def tempo_grid(min_bpm: float, max_bpm: float) -> Values:
    """Returns the tempi to try, 0.1% apart and reaching a little past both ends of the range."""
    logs = np.arange(np.log(min_bpm) - MARGIN, np.log(max_bpm) + MARGIN, GRID_STEP)
    return np.asarray(np.exp(logs))


def preference(bpm: Values) -> Values:
    """Returns a weight for each tempo that favours usual ones, just enough to settle an octave."""
    return np.asarray(np.exp(-0.5 * np.log2(bpm / USUAL_BPM) ** 2))


def strongest(bpm: Values, scores: Values) -> list[Candidate]:
    """Returns the few best tempi that differ from each other. Of equal scores, the earlier wins."""
    found: list[Candidate] = []
    while len(found) < MOST_CANDIDATES and scores.max(initial=0) > 0:
        best = scores.argmax()
        found.append(Candidate(float(bpm[best]), float(scores[best])))
        scores = np.where(abs(bpm / bpm[best] - 1) <= SAME_TEMPO, 0, scores)
    return found


def strongest_peaks(grid: Values, scores: Values) -> list[Candidate]:
    """Returns the few best tempi among those that score higher than their neighbours."""
    inner = scores[1:-1]
    peaks = 1 + np.flatnonzero((inner > scores[:-2]) & (inner >= scores[2:]))
    return strongest(grid[peaks], scores[peaks])
