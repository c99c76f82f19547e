"""How far `auto` goes."""

import math
from typing import Literal, NamedTuple

from beatlight.effects.arranging.auto.parts import Part

MoodName = Literal["calm", "normal", "wild"]


class Mood(NamedTuple):
    """A mood's effects and light. A light of 1 is full white, and `wave` gives about 0.1."""

    energies: tuple[float, float]  # of the calmest effects, and of the wildest
    lights: dict[Part, tuple[float, float]]  # at the music's lowest energy, and at its highest
    burst: float  # how bright a drop's first beat is
    bar_burst: float  # and the first of each bar after it
    phrases: int  # that one look lasts

    def light(self, part: Part, energy: float) -> float:
        least, most = self.lights[part]
        return least * math.pow(most / least, energy)


MOODS: dict[MoodName, Mood] = {
    "calm": Mood(
        energies=(0.05, 0.55),
        lights={"break": (0.018, 0.03), "verse": (0.024, 0.07), "chorus": (0.055, 0.11)},
        burst=0.7,
        bar_burst=0.0,
        phrases=2,
    ),
    "normal": Mood(
        energies=(0.15, 0.9),
        lights={"break": (0.02, 0.04), "verse": (0.027, 0.11), "chorus": (0.04, 0.21)},
        burst=1.0,
        bar_burst=0.0,
        phrases=1,
    ),
    "wild": Mood(
        energies=(0.25, 1.0),
        lights={"break": (0.022, 0.05), "verse": (0.038, 0.16), "chorus": (0.11, 0.25)},
        burst=1.0,
        bar_burst=0.85,
        phrases=1,
    ),
}
