"""`tunnel`: frames of colour rush out of the distance, one on each beat."""

import math
from typing import Annotated

import numpy as np
from msgspec import Meta

from beatlight.effects.base import Effect, EffectSettings
from beatlight.effects.drawing.colours import Colours
from beatlight.effects.drawing.levels import lit, softened
from beatlight.effects.drawing.triggers import Triggers
from beatlight.tracking import BeatState

SURGE = 0.35
# An LED brightens for longer here than in other effects, so the pace is halved sooner.
EVERY_BEAT_UP_TO_BPM = 143
STEPS = 512  # from one frame to the next
# Frames grow by the same factor on each trigger, from this size, so the middle is not too fine.
FAR_END = 0.28
DEEPEST = math.log(1 + 1 / FAR_END)
DARK_MIDDLE, DARK_RADIUS = 0.3, 0.4  # the light comes up from this level over this much of the way
TURN_TRIGGERS = 64  # for a whole turn of a matrix's frames
# Each frame is bright at its outer edge, which is this share of it, and fades inwards.
EDGE = 0.3


class TunnelSettings(EffectSettings, frozen=True, kw_only=True, tag="tunnel"):
    """Frames of colour rush out of the distance, one on each beat."""

    depth: Annotated[float, Meta(ge=1, le=5, description="How many frames are in sight")] = 2.5


class Tunnel(Effect[TunnelSettings]):
    """Colours each LED by its depth in the tunnel, which moves on by one frame a beat."""

    usual_palette = "sunset"
    energies = (0.7, 1.0)

    def start(self) -> None:
        self._triggers = Triggers(EVERY_BEAT_UP_TO_BPM)

    def prepare(self) -> None:
        count = len(self.palette.colours)
        frame, inwards = np.divmod(np.arange(count * STEPS, dtype=np.float32) / STEPS, 1)
        levels = softened(inwards / EDGE) * softened((1 - inwards) / (1 - EDGE))
        self._frames = lit(self.palette.colours[frame.astype(int)], levels)

    def render(self, state: BeatState) -> Colours:
        travelled = self._triggers.travelled(state, SURGE)
        outwards = 2 * self.shape.radii
        if self.shape.is_area:  # the frames are squares
            angle = math.tau * (travelled / TURN_TRIGGERS % 1)
            cos, sin, x, y = 2 * math.cos(angle), 2 * math.sin(angle), self.shape.x, self.shape.y
            outwards = np.maximum(np.abs(x * cos + y * sin), np.abs(y * cos - x * sin))
        depths = np.log(outwards + FAR_END) * (self.settings.depth / -DEEPEST)
        steps = (depths + travelled % len(self.palette.colours)) * STEPS
        colours = self._frames.take(np.floor(steps).astype(np.intp), axis=0, mode="wrap")
        return lit(colours, softened(DARK_MIDDLE + outwards / DARK_RADIUS))
