"""Holds one tempo and phase, and coasts when the beat goes missing."""

import math
from collections.abc import Sequence

from beatlight.tracking.chunks import CHUNKS_PER_S
from beatlight.tracking.resonators import peak_offset

CHUNKS_PER_MINUTE = 60 * CHUNKS_PER_S
# A beat is looked for this far to each side of where it is due.
REACH_CHUNKS = 4
# How far the peak of a full-height accent strays from the true beat. Lower ones stray further.
TIMING_NOISE_CHUNKS = 0.3
# Real players stray further than a bell curve allows: this much is never held against a peak.
SURPRISE_CHUNKS = 1.2
# A peak of this height is as likely to be a stray onset as the beat. Lower ones than the second
# are not looked at.
STRAY_HEIGHT = 0.1
LOWEST_PEAK = 0.02
# Beats fainter than this song's usual ones, as in a break, say much less about the timing.
FAINTNESS_POWER = 3.5
USUAL_HEIGHT_DECAY = 0.99
# How much the period of steady music wanders in one beat.
PERIOD_WANDER_CHUNKS = 0.012
# Errors that keep their sign mean the tempo is moving: they loosen the period by this much.
DRIFT_STEP = 0.23
DRIFT_GAIN = 0.7
# What a tempo and phase taken from the bank are good to.
START_TIME_ERROR_CHUNKS = 0.84
START_PERIOD_ERROR = 0.012
# A little beyond any tempo that the settings allow.
PERIODS_CHUNKS = (9.0, 64.0)


class Flywheel:
    """A Kalman filter on the time of the next beat and on the period, both in chunks."""

    def __init__(self, bpm: float, phase: float, now: int) -> None:
        self.period = CHUNKS_PER_MINUTE / bpm
        self.next_beat = now + (1 - phase) * self.period
        self._time_variance = START_TIME_ERROR_CHUNKS**2
        self._period_variance = (START_PERIOD_ERROR * self.period) ** 2
        self._covariance = 0.0
        self._drift = 0.0
        self._usual_height = 0.0

    @property
    def bpm(self) -> float:
        return CHUNKS_PER_MINUTE / self.period

    def phase_at(self, time: float) -> float:
        return (time - self.next_beat) / self.period % 1

    def is_due(self, now: int) -> bool:
        """Tells whether the accents around the next beat have all been heard."""
        return now >= self.next_beat + REACH_CHUNKS - 1

    def advance(self, accents: Sequence[float], now: int) -> float:
        """Corrects the estimate by the beat that has just passed, and predicts the next.

        `accents` end at the chunk `now`. Returns the height of the beat's accent, or 0 for none.
        """
        height, error = self._find_beat(accents, now)
        self._usual_height = max(self._usual_height * USUAL_HEIGHT_DECAY, height)
        if height:
            self._correct(height, error)
        self.next_beat += self.period
        self._time_variance += 2 * self._covariance + self._period_variance
        self._covariance += self._period_variance
        self._period_variance += PERIOD_WANDER_CHUNKS**2 + (DRIFT_GAIN * self._drift**2) ** 2
        self._drift *= 1 - DRIFT_STEP
        return height

    def _find_beat(self, accents: Sequence[float], now: int) -> tuple[float, float]:
        """Finds the likeliest peak near the due time. Returns its height and how late it is."""
        best = best_score = best_error = 0.0
        spread = self._time_variance + SURPRISE_CHUNKS**2
        due_age = int(now - self.next_beat)
        for age in range(max(due_age - REACH_CHUNKS + 1, 1), due_age + REACH_CHUNKS + 1):
            peak = accents[-1 - age]
            if peak > LOWEST_PEAK and accents[-2 - age] < peak >= accents[-age]:
                # An accent is bell-shaped, so its logarithm is a parabola.
                logs = (math.log(accents[i - age] + LOWEST_PEAK / 2) for i in (-2, -1, 0))
                error = now - age + peak_offset(*logs) - self.next_beat
                score = peak * math.exp(-0.5 * error * error / spread)
                if score > best_score:
                    best, best_score, best_error = peak, score, error
        return best, best_error

    def _correct(self, height: float, error: float) -> None:
        """Makes the Kalman update, weighted by the chance that the peak really is the beat."""
        fullness = (height / self._usual_height) ** FAINTNESS_POWER
        clarity = height * fullness
        variance = self._time_variance + (TIMING_NOISE_CHUNKS / clarity) ** 2
        likelihood = height * math.exp(-0.5 * error * error / (variance + SURPRISE_CHUNKS**2))
        trust = likelihood / (likelihood + STRAY_HEIGHT)
        time_gain = trust * self._time_variance / variance
        period_gain = trust * self._covariance / variance
        self.next_beat += time_gain * error
        shortest, longest = PERIODS_CHUNKS
        self.period = min(max(self.period + period_gain * error, shortest), longest)
        self._period_variance -= period_gain * self._covariance
        self._covariance *= 1 - time_gain
        self._time_variance *= 1 - time_gain
        self._drift += DRIFT_STEP * trust * error * fullness
