"""The resonator bank: which tempo rings loudest, and where its beat is."""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from beatlight.tracking.chunks import CHUNK_S
from beatlight.tracking.favour import Favour
from beatlight.tracking.peaks import peak_offset
from beatlight.tracking.settings import TempoSettings

# The bank is struck with this many chunks at once: the same sums in an eighth of the calls.
BLOCK_CHUNKS = 8
BLOCK_S = BLOCK_CHUNKS * CHUNK_S
# A train of sharp beats also rings at multiples of its tempo, which sharpens the phase.
HARMONICS = np.arange(1, 5)
HARMONIC_WEIGHTS = np.array([1.0, 0.8, 0.6, 0.5])
# Beats of height 1 at 120 BPM then give a strength near 1.
STRENGTH_SCALE = 13
# Amplitudes are smoothed over about half a second before they are compared.
SMOOTHING_STEP = 0.5
# Another tempo must be this much louder to take over, unless it is only the same peak moving.
HYSTERESIS = 1.05
SAME_PEAK_BPM = 5
# Scouts listen outside the range, 1.2% apart, only to tell when the range is wrong.
SCOUT_BPM = np.geomspace(60, 200, 100)

_TRIAL_PHASES = 48
_TRIAL_TURNS = np.exp(-2j * np.pi * np.outer(np.arange(_TRIAL_PHASES) / _TRIAL_PHASES, HARMONICS))


class Pulse(NamedTuple):
    """A tempo and phase that the bank hears."""

    bpm: float
    phase: float  # turns since its last beat, at the end of the block
    strength: float  # about 1 for clear beats that have filled the bank's memory
    favour: float  # how likely a listener is to tap at this tempo, relative to others


class ResonatorBank:
    """Complex one-pole band-passes: each state is its own quadrature pair."""

    def __init__(self, settings: TempoSettings) -> None:
        self.bpm = np.linspace(settings.min_bpm, settings.max_bpm, settings.resonators)
        self._spacing_bpm = float(self.bpm[1] - self.bpm[0])
        # One guard at each end lets a tempo on the very edge be interpolated.
        guarded = np.pad(self.bpm, 1, "reflect", reflect_type="odd")
        self._scout_bpm = SCOUT_BPM[(guarded[0] > SCOUT_BPM) | (guarded[-1] < SCOUT_BPM)]
        all_bpm = np.concatenate([guarded, self._scout_bpm])
        self._guarded_bpm: list[float] = guarded.tolist()

        self._decay_s = settings.decay_s
        decay = math.exp(-CHUNK_S / settings.decay_s)
        poles = decay * np.exp(2j * np.pi * CHUNK_S * np.outer(all_bpm / 60, HARMONICS))
        ages = np.arange(BLOCK_CHUNKS)[::-1]
        gains = (1 - decay) * STRENGTH_SCALE * HARMONIC_WEIGHTS / HARMONIC_WEIGHTS.sum()
        responses = (gains[:, None] * poles[..., None] ** ages).reshape(-1, BLOCK_CHUNKS)
        self._responses = np.ascontiguousarray(responses.T, np.complex64).view(np.float32)
        self._block_poles = (poles**BLOCK_CHUNKS).ravel().astype(np.complex64)
        self._flat_states = np.zeros(poles.size, np.complex64)
        self._states = self._flat_states.reshape(poles.shape)

        self._favour = Favour(all_bpm)
        self._harmonic_sum = np.full(len(HARMONICS), SMOOTHING_STEP, np.float32)
        self._smoothed = np.zeros(len(all_bpm), np.float32)
        self.amplitudes: NDArray[np.float32] = self._smoothed[1 : len(guarded) - 1]
        self._scores = np.zeros(len(all_bpm))
        self._range_scores = self._scores[1 : len(guarded) - 1]
        self._scout_scores = self._scores[len(guarded) :]
        self._active = len(self.bpm) // 2

    def process(self, accents: Sequence[float], tempo_guess: Sequence[float] | None) -> Pulse:
        """Takes one block of accents, and returns the active resonator's pulse."""
        self._flat_states *= self._block_poles
        self._flat_states += np.array(accents, np.float32).dot(self._responses).view(np.complex64)
        self._smoothed *= 1 - SMOOTHING_STEP
        self._smoothed += np.absolute(self._states).dot(self._harmonic_sum)
        if tempo_guess:
            self._favour.process(tempo_guess)
        np.multiply(self._smoothed, self._favour.weights, self._scores)

        scores = self._range_scores
        loudest = int(scores.argmax())
        nearby = abs(loudest - self._active) * self._spacing_bpm < SAME_PEAK_BPM
        if nearby or scores.item(loudest) > HYSTERESIS * scores.item(self._active):
            self._active = loudest
        offset = peak_offset(*self._smoothed[self._active : self._active + 3].tolist())
        return self._pulse_at(self._guarded_bpm[self._active + 1] + offset * self._spacing_bpm)

    def _nearest(self, bpm: float) -> int:
        index = round((bpm - self._guarded_bpm[0]) / self._spacing_bpm)
        return min(max(index, 0), len(self._guarded_bpm) - 1)

    def _pairs_at(self, bpm: float) -> list[complex]:
        """What a resonator tuned exactly to `bpm` would hold, judged by the nearest real one.

        A resonator that is off the tempo lags or leads it by a known angle.
        """
        index = self._nearest(bpm)
        detuning = math.tau * (bpm - self._guarded_bpm[index]) / 60 * self._decay_s
        pairs = self._states[index].tolist()
        return [
            pair * cmath.rect(1, math.atan(harmonic * detuning))
            for harmonic, pair in enumerate(pairs, 1)
        ]

    def _pulse_at(self, bpm: float) -> Pulse:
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

    def judge(self, bpm: float, phase: float) -> Pulse:
        """How well a given pulse explains what the bank has heard."""
        turn = cmath.rect(1, -math.tau * phase)
        first, second, third, fourth = self._pairs_at(bpm)
        strength = (turn * (first + turn * (second + turn * (third + turn * fourth)))).real
        return Pulse(bpm, phase, strength, self._favour.weights.item(self._nearest(bpm)))

    def loudest_scout(self) -> tuple[float, float]:
        """Its tempo, and how many times louder it is than the active resonator."""
        if not len(self._scout_bpm):
            return self.bpm.item(0), 0.0
        index = self._scout_scores.argmax()
        active = self._range_scores.item(self._active)
        return self._scout_bpm.item(index), self._scout_scores.item(index) / (active + 1e-9)

    def pairs(self) -> NDArray[np.complex64]:
        """The quadrature pair of each resonator in the range."""
        return self._states[1 : len(self.bpm) + 1, 0].copy()
