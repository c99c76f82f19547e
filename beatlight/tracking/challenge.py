"""Decides when the flywheel gives way to what the bank hears. It is a sequential test.

The flywheel's beat builds up a lead while it is heard, and spends it while another is stronger.
Leads are in seconds at full strength.
"""

import math

from beatlight.tracking.resonators import UPDATE_S, Hypothesis

# Closer than this, the bank and the flywheel are describing the same beat.
SAME_TEMPO = 0.026
SAME_PHASE = 0.19
SAME_OCTAVE = 0.04
# The lead is capped at this, which outlasts a fill or a few syncopated bars.
LONGEST_LEAD_S = 4.0
# A challenger wins once it would use up the lead within this long. Songs stress their off-beats
# and play in these cross-rhythms, but any other tempo is most likely a new song's.
FORESIGHT_S, NEW_TEMPO_FORESIGHT_S = 2.0, 9.0
OWN_RATIOS = (1, 2 / 3, 3 / 2, 3 / 4, 4 / 3)
# A fainter challenger cannot move the beat, which would jump from guess to guess in a vague
# passage. Half or double tempo needs no such strength.
LEAST_STRENGTH = 0.3
# Half or double tempo is in step already, so it must outweigh this share of the whole song's lead.
OCTAVE_SHARE = 0.11


class Challenge:
    """Weighs the beat that is being held against the bank's strongest."""

    def __init__(self) -> None:
        self._lead_s = self._whole_lead_s = 0.0
        self._octave_is_settled = False

    def forget_lead(self) -> None:
        """Gives up the lead, because after a pause the beat may come back anywhere."""
        self._lead_s = self._whole_lead_s = 0.0

    def is_won(self, held: Hypothesis, challenger: Hypothesis) -> bool:
        """Takes the flywheel's hypothesis and the bank's after each update."""
        strength, ratio = max(held.strength, 0), challenger.bpm / held.bpm
        apart = abs((challenger.phase - held.phase + 0.5) % 1 - 0.5)
        if abs(ratio - 1) < SAME_TEMPO and apart < SAME_PHASE:
            self._lead_s = min(self._lead_s + UPDATE_S * strength, LONGEST_LEAD_S)
            self._whole_lead_s += UPDATE_S * strength
            return False
        advantage = max(challenger.strength - strength * held.prior / challenger.prior, 0)
        is_octave = abs(abs(math.log2(ratio)) - 1) < SAME_OCTAVE
        if is_octave:
            # A song gets one such change, so that the two cannot flip back and forth.
            has_won = advantage > OCTAVE_SHARE * self._whole_lead_s and not self._octave_is_settled
        else:
            self._lead_s = max(self._lead_s - UPDATE_S * advantage, 0)
            is_own = any(abs(ratio / own - 1) < SAME_TEMPO for own in OWN_RATIOS)
            foreseen_s = advantage * (FORESIGHT_S if is_own else NEW_TEMPO_FORESIGHT_S)
            has_won = foreseen_s > self._lead_s and challenger.strength > LEAST_STRENGTH
        if has_won:
            self._whole_lead_s, self._octave_is_settled = 0.0, is_octave
            if not is_octave:
                self._lead_s = 0.0
        return has_won
