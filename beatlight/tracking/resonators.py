"""The resonator bank finds which tempo rings loudest, and where its beat is."""

import cmath
import math
from bisect import bisect
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from beatlight.tracking.chunks import BLOCK_CHUNKS, CHUNK_S
from beatlight.tracking.settings import TempoSettings
from beatlight.tracking.tempo_prior import TempoPrior

# The bank is struck with this many chunks at once: the same sums in an eighth of the calls.
UPDATE_CHUNKS = 2 * BLOCK_CHUNKS
UPDATE_S = UPDATE_CHUNKS * CHUNK_S
# A train of sharp beats also rings at multiples of its tempo, which sharpens the phase.
HARMONICS = np.arange(1, 5)
HARMONIC_WEIGHTS = np.array([1.0, 0.8, 0.6, 0.5])
# Beats of height 1 at 120 BPM then give a strength near 1.
STRENGTH_SCALE = 13
# Outside the home range more resonators ring, about as far apart as the usual 40 inside it.
SEARCHED_BPM = (60, 200)
OUTER_RATIO = 1.012

_TRIAL_PHASES = 48
_TRIAL_TURNS = np.exp(-2j * np.pi * np.outer(np.arange(_TRIAL_PHASES) / _TRIAL_PHASES, HARMONICS))


class Hypothesis(NamedTuple):
    """A tempo and phase that might be the beat."""

    bpm: float
    phase: float  # turns since its last beat, at the end of the update
    strength: float  # about 1 for clear beats that have filled the bank's memory
    prior: float  # how likely that tempo is, relative to others


def peak_offset(before: float, peak: float, after: float) -> float:
    """Returns where the parabola through three points peaks, in steps from the middle one."""
    curve = before - 2 * peak + after
    return min(max(0.5 * (before - after) / curve, -1), 1) if curve < 0 else 0.0


def _tunings(settings: TempoSettings) -> tuple[NDArray[np.float64], slice]:
    """Returns every resonator's tempo, and the slice of them that is the home range."""

    def steps(ratio: float) -> NDArray[np.float64]:
        # The outermost never wins: it lets a tempo on the very edge be interpolated.
        count = int(max(math.log(ratio, OUTER_RATIO), 0)) + 2
        return np.array([OUTER_RATIO**step for step in range(1, count + 1)])

    low, high = settings.min_bpm, settings.max_bpm
    slower, faster = low / steps(low / SEARCHED_BPM[0]), high * steps(SEARCHED_BPM[1] / high)
    bpm = np.concatenate([slower[::-1], np.linspace(low, high, settings.resonators), faster])
    return bpm, slice(len(slower), len(slower) + settings.resonators)


class ResonatorBank:
    """A complex one-pole band-pass filter for each tempo and each of its harmonics.

    The state of such a filter is a quadrature pair: its size is the strength of that tempo, and its
    angle is the phase.
    """

    def __init__(self, settings: TempoSettings) -> None:
        self.bpm, self.home = _tunings(settings)
        self.scores = np.zeros(len(self.bpm))  # each one's amplitude times its prior
        self._tempi: list[float] = self.bpm.tolist()
        self._prior = TempoPrior(self.bpm, self.home)
        self._decay_s = settings.decay_s
        decay = math.exp(-CHUNK_S / settings.decay_s)
        poles = decay * np.exp(2j * np.pi * CHUNK_S * np.outer(self.bpm / 60, HARMONICS))
        ages = np.arange(UPDATE_CHUNKS)[::-1]
        gains = (1 - decay) * STRENGTH_SCALE * HARMONIC_WEIGHTS / HARMONIC_WEIGHTS.sum()
        responses = (gains[:, None] * poles[..., None] ** ages).reshape(-1, UPDATE_CHUNKS)
        self._responses = np.ascontiguousarray(responses.T, np.complex64).view(np.float32)
        self._update_poles = (poles**UPDATE_CHUNKS).ravel().astype(np.complex64)
        self._flat_states = np.zeros(poles.size, np.complex64)
        self._states = self._flat_states.reshape(poles.shape)
        self._harmonic_sum = np.ones(len(HARMONICS), np.float32)

    def process(self, accents: Sequence[float], tempo_guess: Sequence[float] | None) -> float:
        """Takes one update's accents, and returns the tempo that rings loudest."""
        self._flat_states *= self._update_poles
        self._flat_states += np.array(accents, np.float32).dot(self._responses).view(np.complex64)
        amplitudes = np.absolute(self._states).dot(self._harmonic_sum)
        if tempo_guess:
            self._prior.process(tempo_guess)
        self.scores = amplitudes * self._prior.weights
        index = int(self.scores[1:-1].argmax()) + 1
        levels = amplitudes.tolist()
        # The prior chooses among peaks, but must not move the chosen one.
        while 1 < index < len(levels) - 2 and levels[index] < max(levels[index - 1 : index + 2]):
            index += 1 if levels[index + 1] > levels[index - 1] else -1
        offset = peak_offset(*levels[index - 1 : index + 2])
        nearest, neighbour = self._tempi[index], self._tempi[index + (1 if offset > 0 else -1)]
        return nearest + abs(offset) * (neighbour - nearest)

    def best_at(self, bpm: float) -> Hypothesis:
        """Finds the phase at which this tempo rings, and returns the two as a hypothesis."""
        pairs = self._pairs_at(bpm)
        # Each harmonic repeats within a beat: first find the turn on which they all agree...
        trial = int(_TRIAL_TURNS.dot(pairs).real.argmax())
        angle = math.tau * trial / _TRIAL_PHASES
        # ...then atan2 of each pair, turned back by that much, gives the rest.
        rest = weight = 0.0
        for harmonic, pair in enumerate(pairs, 1):
            turned = pair * cmath.rect(1, -harmonic * angle)
            if turned.real > 0:
                rest += turned.real * harmonic * math.atan2(turned.imag, turned.real)
                weight += turned.real * harmonic * harmonic
        angle += rest / weight if weight else 0
        return self.judge(bpm, angle / math.tau % 1)

    def judge(self, bpm: float, phase: float) -> Hypothesis:
        """Measures how well a given tempo and phase explain what the bank has heard."""
        turn = cmath.rect(1, -math.tau * phase)
        first, second, third, fourth = self._pairs_at(bpm)
        strength = (turn * (first + turn * (second + turn * (third + turn * fourth)))).real
        return Hypothesis(bpm, phase, strength, self._prior.weights.item(self._nearest(bpm)))

    def pairs(self) -> NDArray[np.complex64]:
        """Returns each resonator's quadrature pair."""
        return self._states[:, 0].copy()

    def _nearest(self, bpm: float) -> int:
        above = bisect(self._tempi, bpm, 1, len(self._tempi) - 1)
        return above - (bpm - self._tempi[above - 1] < self._tempi[above] - bpm)

    def _pairs_at(self, bpm: float) -> list[complex]:
        """Returns what a resonator tuned exactly to `bpm` would hold, from the nearest real one.

        A resonator that is off the tempo lags or leads it by a known angle.
        """
        index = self._nearest(bpm)
        detuning = math.tau * (bpm - self._tempi[index]) / 60 * self._decay_s
        return [
            pair * cmath.rect(1, math.atan(harmonic * detuning))
            for harmonic, pair in enumerate(self._states[index].tolist(), 1)
        ]
