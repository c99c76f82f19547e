"""Tells the log when the lights are idle for a reason that the user can fix."""

import logging
import math

from beatlight.audio.advice import zeros_hint
from beatlight.show.loop import Turn
from beatlight.tracking.state import SILENCE_DB

REPEAT_S = 600
# A real microphone hisses even in a silent room. Some give zeros for a moment after opening.
ZEROS_S = 4.0

log = logging.getLogger(__name__)


def range_hint(outside_bpm: float) -> str:
    """Says that the music is outside the tempo range, and how to widen that."""
    return (
        f"the music seems to be at {outside_bpm:.0f} BPM, outside the tempo range; "
        "widen it with --bpm 60-200, or set tempo.outside to follow"
    )


class Hints:
    """Watches each turn of the show for music outside the range, or a muted microphone."""

    def __init__(self) -> None:
        self._range_told_s = -math.inf
        self._sound_s = 0.0  # when there last was any, or no audio at all
        self._zeros_told = False

    def __call__(self, turn: Turn) -> None:
        """Logs a hint if this turn shows a cause that has not been told of lately."""
        heard = turn.heard
        if heard.outside_bpm and heard.time - self._range_told_s > REPEAT_S:
            log.warning("%s", range_hint(heard.outside_bpm))
            self._range_told_s = heard.time
        if heard.level_db > SILENCE_DB or not turn.hearing:
            self._sound_s, self._zeros_told = heard.time, False
        elif (
            turn.source.kind == "microphone"
            and not self._zeros_told
            and heard.time - self._sound_s > ZEROS_S
        ):
            log.warning("%s", zeros_hint(turn.source.name))
            self._zeros_told = True
