"""Tells the log when the lights are idle for a reason that the user can mend."""

import logging
import math

from beatlight.show.loop import Tick

REPEAT_S = 600

log = logging.getLogger(__name__)


def range_hint(outside_bpm: float) -> str:
    return (
        f"the music seems to be at {outside_bpm:.0f} BPM, outside the tempo range; "
        "widen it with --bpm 60-200, or tempo.min_bpm and tempo.max_bpm"
    )


class Hints:
    def __init__(self) -> None:
        self._range_told_s = -math.inf

    def __call__(self, tick: Tick) -> None:
        heard = tick.heard
        if heard.outside_bpm and heard.time - self._range_told_s > REPEAT_S:
            log.warning("%s", range_hint(heard.outside_bpm))
            self._range_told_s = heard.time
