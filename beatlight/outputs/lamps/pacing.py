"""Chooses the few frames that a slow lamp is sent, so that one of them falls on every beat. Pure.

A clock that ran free at ten messages a second would miss each beat by up to 100 ms. Here a beat is
cut into equal steps instead, as many as the lamp's rate allows. The first is a jump, exactly on the
beat. In each of the others the lamp fades by itself, for as long as the step lasts.
"""

import math
from collections.abc import Iterable, Iterator

from beatlight.effects.drawing.triggers import RISE_S
from beatlight.outputs.base import Frame

# The steps use this share of the rate, so that a beat that comes a little early is not held up.
RATE_USED = 0.95


def lead_s(fps: float) -> float:
    """Returns by how much a step can come before the frame that it shows."""
    return RISE_S / 2 + 1 / fps


class BeatPacer:
    """Picks a frame for each step of the beat, with any two at least `1 / per_s` apart."""

    def __init__(self) -> None:
        self._beat = self._step = -1
        self._sent_at = -math.inf

    def paced(self, frames: Iterable[Frame], per_s: float) -> Iterator[Frame]:
        """Takes every frame in order. Yields those to send, each due on its step."""
        for frame in frames:
            chosen = frame if frame.is_released else self._on_its_step(frame, per_s)
            if chosen:
                yield chosen

    def _on_its_step(self, frame: Frame, per_s: float) -> Frame | None:
        """Returns the frame, moved to its step's moment, if it is the first of that step."""
        state = frame.state
        # Without a beat, the seconds are cut into steps.
        beats, period_s = (state.beats, 60 / state.bpm) if state.locked else (frame.due, 1.0)
        beat, phase = math.floor(beats), beats % 1
        if state.locked and min(phase, 1 - phase) * period_s < RISE_S / 2:
            return None  # the light is half-way up
        steps = max(math.floor(RATE_USED * per_s * period_s), 1)
        is_on_the_beat = state.locked and beat == self._beat + 1
        step = 0 if is_on_the_beat else math.floor(phase * steps)
        if (beat, step) == (self._beat, self._step):
            return None
        self._beat, self._step = beat, step
        due, earliest = frame.due - (phase - step / steps) * period_s, self._sent_at + 1 / per_s
        if due < earliest and not is_on_the_beat:
            return None
        self._sent_at = max(due, earliest)
        return frame._replace(due=self._sent_at, fade_s=0 if is_on_the_beat else period_s / steps)
