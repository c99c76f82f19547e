"""Picks effects and colours so that nothing comes again soon."""

import random
from collections.abc import Sequence
from typing import Generic, TypeVar

from beatlight.effects import SINGLE_EFFECTS
from beatlight.effects.base import EffectSettings

# Neighbours blend cleanly on LEDs, and the ends stand out against each other. All are saturated,
# because a pale colour looks grey once it is dimmed.
SONG_PALETTES = (
    ("#ff1080", "#9020ff", "#00d0ff"),
    ("#ffb010", "#ff4020", "#ff1080"),
    ("#00ffb0", "#00a0ff", "#3020ff"),
    ("#e0ff10", "#20ff40", "#00b0ff"),
    ("#ff1010", "#d010c0", "#2020ff"),
    ("#ff1000", "#ff7000", "#ffe020"),
    ("#40ff20", "#00c0ff", "#b020ff"),
    ("#ffc010", "#ff2080", "#6020ff"),
    ("#ff5000", "#ffd000", "#00ffa0"),
    ("#ff20d0", "#4040ff", "#10ffb0"),
    ("#00e0ff", "#3030ff", "#ff2040"),
    ("#ff6000", "#ff1050", "#3040ff"),
)
# If few effects suit an energy, those that nearly do are played too.
FEWEST_EFFECTS = 5

Item = TypeVar("Item")


class Rota(Generic[Item]):
    """Remembers the order in which things were last picked."""

    def __init__(self) -> None:
        self._used: list[Item] = []  # the latest last

    def pick(self, choices: Sequence[Item], chance: random.Random) -> Item:
        """Picks at random from the third of the choices that have waited longest."""
        unused = [each for each in choices if each not in self._used]
        used = [each for each in self._used if each in choices]
        picked = chance.choice(unused + used[: max((len(choices) + 2) // 3 - len(unused), 0)])
        self._used = [*(each for each in self._used if each != picked), picked]
        return picked


def effects_for(energy: float) -> list[type[EffectSettings]]:
    """Returns the effects that suit this energy, or the nearest ones if few do."""
    distances = {
        kind: max(effect.energies[0] - energy, energy - effect.energies[1], 0)
        for kind, effect in SINGLE_EFFECTS.items()
        if effect.energies
    }
    furthest = sorted(distances.values())[FEWEST_EFFECTS - 1]
    return [kind for kind, distance in distances.items() if distance <= furthest]
