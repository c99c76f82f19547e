"""`plasma`: pools of colour that flow on by a step with each beat."""

import math
from typing import Annotated

import numpy as np
from msgspec import Meta

from beatlight.effects.base import Effect, EffectSettings
from beatlight.effects.drawing.colours import Colours
from beatlight.effects.drawing.levels import lit, softened
from beatlight.effects.drawing.triggers import EVERY_UNEVEN_BEAT_UP_TO_BPM, Triggers
from beatlight.tracking import BeatState

SURGE = 0.95
# Three waves that never line up: how many fit along x and along y, and their turns a trigger.
WAVES = ((1.1, 0.35, 0.127), (-0.5, 1.0, 0.089), (0.75, -0.8, -0.071))
# The veins between the pools are this dark.
DARKEST = 0.12
# A strip is one cut through the pools, and is taken as this long, so that it meets several.
STRIP_LENGTH = 1.8


class PlasmaSettings(EffectSettings, frozen=True, kw_only=True, tag="plasma"):
    """Pools of colour flow on by a step with each beat."""

    size: Annotated[float, Meta(ge=0.5, le=2, description="How large the pools are")] = 1


class Plasma(Effect[PlasmaSettings]):
    """Adds up three sine waves that never line up, and colours the sum."""

    usual_palette = "neon"
    energies = (0.2, 0.8)

    def start(self) -> None:
        self._triggers = Triggers(EVERY_UNEVEN_BEAT_UP_TO_BPM)

    def prepare(self) -> None:
        is_strip = not (self.shape.is_area or self.shape.is_ring)
        scale = math.tau / self.settings.size * (STRIP_LENGTH if is_strip else 1)
        x, y = self.shape.x * scale, self.shape.y * scale
        self._phases = [across * x + up * y for across, up, _ in WAVES]

    def render(self, state: BeatState) -> Colours:
        travelled = self._triggers.travelled(state, SURGE)
        first, second, third = (
            phases + math.tau * (speed * travelled % 1)
            for phases, (_, _, speed) in zip(self._phases, WAVES, strict=True)
        )
        bent = np.sin(third)
        field = 0.5 * (np.sin(first + 0.8 * bent) + np.sin(second))
        levels = DARKEST + (1 - DARKEST) * softened(np.abs(field) * 1.7)
        return lit(self.palette.at(0.5 + 0.4 * field + 0.1 * bent), levels)
