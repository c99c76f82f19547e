"""Decides when the flywheel gives way to what the bank hears."""

import math

from beatlight.tracking.resonators import UPDATE_S, Hypothesis

# Closer than this, the bank and the flywheel are describing the same beat.
SAME_TEMPO = 0.026
SAME_PHASE = 0.19
SAME_OCTAVE = 0.04
# While the two agree, the flywheel earns credit: this much for each second at full strength.
CREDIT_PER_S = 0.17
# A challenger must be stronger by that credit, up to this much. So a fill does not win, and a
# new song does.
MOST_CREDIT = 0.42


class Challenge:
    def __init__(self) -> None:
        self._credit = 0.0
        self._octave_is_settled = False

    def forget_credit(self) -> None:
        """After a gap in the sound, the beat may come back anywhere."""
        self._credit = 0.0

    def is_won(self, held: Hypothesis, challenger: Hypothesis) -> bool:
        """Takes the flywheel's hypothesis and the bank's after each update."""
        strength, ratio = max(held.strength, 0), challenger.bpm / held.bpm
        apart = abs((challenger.phase - held.phase + 0.5) % 1 - 0.5)
        if abs(ratio - 1) < SAME_TEMPO and apart < SAME_PHASE:
            self._credit += CREDIT_PER_S * UPDATE_S * strength
            return False
        # Half or double tempo is in step already. It must outweigh all the credit, and a song
        # gets one such change, so that the two cannot flip back and forth.
        is_octave = abs(abs(math.log2(ratio)) - 1) < SAME_OCTAVE
        if is_octave and self._octave_is_settled:
            return False
        lead = challenger.strength - strength * held.prior / challenger.prior
        if lead <= (self._credit if is_octave else min(self._credit, MOST_CREDIT)):
            return False
        self._credit, self._octave_is_settled = 0.0, is_octave
        return True
