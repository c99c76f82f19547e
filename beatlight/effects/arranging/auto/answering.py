"""Call and response: during some looks, the right of the room answers the left."""

import numpy as np

from beatlight.effects.arranging.auto.operator import Choice
from beatlight.effects.drawing.colours import Colours
from beatlight.effects.drawing.levels import eased, lit
from beatlight.lights.shapes import Coordinates
from beatlight.tracking import BeatState

# One look in so many is played this way, unless it is a break's.
EVERY_LOOKS = 3
# The side that waits keeps this much of its colours, so that it rests and is not off.
RESTING_LEVEL = 0.2
# A side takes over during this much of a beat before its own, and is whole on the beat.
HANDOVER_BEATS = 0.2
# The whole room plays a look's first bar, and then the sides part over one beat.
PARTING_BEATS = 1


def answered(colours: Colours, wings: Coordinates, state: BeatState, choice: Choice) -> Colours:
    """Dims the side of the room whose turn it is not, if this look is one that answers.

    The left has the first half of each bar and the right the second. In a waltz each has a bar.
    """
    if choice.number % EVERY_LOOKS != 1 or choice.part == "break":
        return colours
    beats = state.beats - choice.downbeat
    turn_beats = state.meter if state.meter % 2 else state.meter // 2
    turn, into_turn = divmod(beats, turn_beats)
    handed_over = eased(1 - (turn_beats - into_turn) / HANDOVER_BEATS)
    rightness = 1 - handed_over if turn % 2 else handed_over
    resting = np.maximum(wings, 0) * (1 - rightness) + np.maximum(-wings, 0) * rightness
    parted = eased((beats - state.meter) / PARTING_BEATS)
    return lit(colours, 1 - (1 - RESTING_LEVEL) * parted * resting)
