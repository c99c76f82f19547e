"""Decides when the flywheel gives way to what the bank hears."""

import math

from beatlight.tracking.resonators import BLOCK_S, Pulse

# Closer than this, the bank and the flywheel are describing the same beat.
SAME_TEMPO = 0.025
SAME_PHASE = 0.1
# The rival must be this many times as strong before it gains any ground.
LEAD = 1.3
# Ground gained fades over this time.
MEMORY_S = 6.0
# Ground to gain, in strength times seconds: a fixed part, and a share of the flywheel's record.
EASY_GROUND = 0.02
RECORD_MEMORY_S = 12.0
# A syncopated passage is far more common than a new track at the same tempo or its octave.
RELATED_SHARE = 0.15
UNRELATED_SHARE = 0.02
RELATED_RATIOS = (1 / 2, 2 / 3, 3 / 4, 1, 4 / 3, 3 / 2, 2)


class Rivalry:
    def __init__(self) -> None:
        self._record = 0.0  # how well the flywheel has done
        self._ground = 0.0  # how much better the bank has done lately

    def is_lost(self, bpm: float, phase: float, strength: float, rival: Pulse) -> bool:
        """Takes the flywheel's tempo, phase and strength after each block."""
        strength = max(strength, 0)
        self._record += BLOCK_S * (strength - self._record / RECORD_MEMORY_S)
        ratio = rival.bpm / bpm
        if abs(ratio - 1) < SAME_TEMPO and abs((rival.phase - phase + 0.5) % 1 - 0.5) < SAME_PHASE:
            self._ground *= 0.5
            return False
        gain = rival.strength - LEAD * strength
        self._ground = max(self._ground + BLOCK_S * (gain - self._ground / MEMORY_S), 0)
        related = any(math.isclose(ratio, simple, rel_tol=0.012) for simple in RELATED_RATIOS)
        return self._ground > EASY_GROUND + self._record * (
            RELATED_SHARE if related else UNRELATED_SHARE
        )
