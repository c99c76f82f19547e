"""Decides when the flywheel gives way to what the bank hears."""

from beatlight.tracking.resonators import BLOCK_S, Pulse

# Closer than this, the bank and the flywheel are describing the same beat.
SAME_TEMPO = 0.025
SAME_PHASE = 0.1
# The flywheel earns credit, in strength times seconds, while it is right. Rivals spend it.
MOST_CREDIT = 30.0
OVERDRAFT = 0.4
# A rival must be this many times as strong before it spends anything.
LEAD = 1.05
# A rival at the very same tempo on the off-beat is most often a syncopated passage, so it
# spends slowly. One at a simple ratio may be a fill. Any other means a new track.
OFF_BEAT_SPENDING = 1.0
RELATED_SPENDING = 25.0
UNRELATED_SPENDING = 90.0
RELATED_RATIOS = (1 / 2, 2 / 3, 3 / 4, 1, 4 / 3, 3 / 2, 2)
RELATED_WITHIN = 0.015
OFF_BEAT_WITHIN = 0.07
# What those two spend is only doubt: it fades, and this much of it outweighs any credit.
MOST_DOUBT = 10.0
DOUBT_MEMORY_S = 4.0


class Rivalry:
    def __init__(self) -> None:
        self.credit = 0.0
        self._doubt = 0.0

    def is_lost(self, held: Pulse, rival: Pulse) -> bool:
        """Takes the flywheel's pulse and the bank's after each block."""
        strength = max(held.strength, 0)
        ratio, apart = rival.bpm / held.bpm, abs((rival.phase - held.phase + 0.5) % 1 - 0.5)
        self._doubt *= 1 - BLOCK_S / DOUBT_MEMORY_S
        if abs(ratio - 1) < SAME_TEMPO and apart < SAME_PHASE:
            self.credit = min(self.credit + BLOCK_S * strength, MOST_CREDIT)
            self._doubt *= 0.5
            return False
        gain = BLOCK_S * (rival.strength - LEAD * strength * held.favour / rival.favour)
        if abs(ratio - 1) < RELATED_WITHIN and apart > 0.5 - OFF_BEAT_WITHIN:
            self.credit -= max(gain, 0) * (
                OFF_BEAT_SPENDING if self.credit > 0 else RELATED_SPENDING
            )
        else:
            related = any(abs(ratio / simple - 1) < RELATED_WITHIN for simple in RELATED_RATIOS)
            self._doubt = max(
                self._doubt + gain * (RELATED_SPENDING if related else UNRELATED_SPENDING), 0
            )
        return self._doubt > min(self.credit, MOST_DOUBT) + OVERDRAFT
