"""Notices music whose tempo lies outside the range, so that it is not shown at a wrong one."""

import math

from beatlight.tracking.resonators import BLOCK_S

# A scout this many times louder than the bank casts doubt; after this long, it is believed.
DOUBTING_RATIO = 1.1
CLEAR_RATIO = 1.6
CLEAR_S = 2.0
# Under this evidence the scout is only hearing noise.
LEAST_EVIDENCE = 0.25
# Half, double or nearly the same tempo still has the lights on the beat.
IN_STEP_OCTAVES = 0.035


class Scouts:
    def __init__(self) -> None:
        self.outside_bpm: float | None = None
        self.in_doubt = False
        self._clear_s = 0.0

    def process(self, scout_bpm: float, ratio: float, held_bpm: float, evidence: float) -> None:
        """Takes the loudest scout's tempo, and how many times louder it is than the bank."""
        octaves = math.log2(scout_bpm / held_bpm)
        if abs(octaves - round(octaves)) < IN_STEP_OCTAVES:
            ratio = 0
        self.in_doubt = ratio > DOUBTING_RATIO
        clear = ratio > CLEAR_RATIO and evidence * ratio > LEAST_EVIDENCE
        self._clear_s = min(max(self._clear_s + (BLOCK_S if clear else -BLOCK_S), 0), 2 * CLEAR_S)
        self.outside_bpm = (
            (scout_bpm if clear else self.outside_bpm) if self._clear_s > CLEAR_S else None
        )
