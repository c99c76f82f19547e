"""Picks effects and colours so that nothing comes again soon."""

import random
from collections.abc import Sequence
from typing import Generic, TypeVar

from beatlight.effects import SINGLE_EFFECTS
from beatlight.effects.base import EffectSettings

# Each has colours that blend cleanly on LEDs, and ends that stand out against each other.
SONG_PALETTES = (
    ("#ff1080", "#9020ff", "#00d0ff"),
    ("#ffb010", "#ff4020", "#ff1080"),
    ("#00ffb0", "#00a0ff", "#3020ff"),
    ("#e0ff10", "#20ff40", "#00b0d0"),
    ("#ff1010", "#d010a0", "#2020ff"),
    ("#ffffff", "#70d0ff", "#2040ff"),
    ("#ff1000", "#ff7000", "#ffe070"),
    ("#40ff20", "#00c0c0", "#a020ff"),
    ("#ffc030", "#ff50a0", "#6020ff"),
    ("#ff7010", "#ffe0b0", "#00c0ff"),
    ("#ff20d0", "#ffa0e0", "#20ffc0"),
    ("#ff1030", "#ff8090", "#ffffff"),
)
# If few effects suit an energy, those that nearly do are played too.
FEWEST_EFFECTS = 5

Item = TypeVar("Item")


class Rota(Generic[Item]):
    def __init__(self) -> None:
        self._used: list[Item] = []  # the latest last

    def pick(self, choices: Sequence[Item], chance: random.Random) -> Item:
        """One of the half that has waited longest."""
        unused = [each for each in choices if each not in self._used]
        used = [each for each in self._used if each in choices]
        picked = chance.choice(unused + used[: max((len(choices) + 1) // 2 - len(unused), 0)])
        self._used = [*(each for each in self._used if each != picked), picked]
        return picked


def effects_for(energy: float) -> list[type[EffectSettings]]:
    distances = {
        kind: max(effect.energies[0] - energy, energy - effect.energies[1], 0)
        for kind, effect in SINGLE_EFFECTS.items()
        if effect.energies
    }
    furthest = sorted(distances.values())[FEWEST_EFFECTS - 1]
    return [kind for kind, distance in distances.items() if distance <= furthest]
