"""`aurora`: curtains of light that sway with the beat and swell on each downbeat."""

import math
from typing import Annotated

import numpy as np
from msgspec import Meta

from beatlight.effects.base import Effect, EffectSettings
from beatlight.effects.drawing.colours import Colours
from beatlight.effects.drawing.levels import bell, lit, softened
from beatlight.effects.drawing.triggers import EVERY_UNEVEN_BEAT_UP_TO_BPM, Triggers
from beatlight.tracking import BeatState

SURGE = 0.5
# Waves along the curtain: how many fit across the shape, and their turns a trigger.
FOLD, RIPPLE, VEIL, RAYS = (0.8, 0.031), (1.9, -0.047), (1.2, -0.037), (4.3, 0.083)
# On a matrix the curtain hangs down to about this height, and fades upwards over that one.
HEM, HEM_EDGE, CURTAIN_HEIGHT = 0.24, 0.12, 0.42


class AuroraSettings(EffectSettings, frozen=True, kw_only=True, tag="aurora"):
    """Curtains of light sway with the beat and swell on each downbeat."""

    swell: Annotated[
        float, Meta(ge=0, le=0.8, description="How much it dims between downbeats")
    ] = 0.45


class Aurora(Effect[AuroraSettings]):
    """Adds up four slow sine waves into a curtain, whose height sets its colour."""

    usual_palette = "aurora"
    energies = (0.0, 0.4)

    def start(self) -> None:
        self._triggers = Triggers(EVERY_UNEVEN_BEAT_UP_TO_BPM)
        self._across = math.tau * self.shape.widths

    def render(self, state: BeatState) -> Colours:
        travelled = self._triggers.travelled(state, SURGE)
        fold, ripple, veil, rays = (
            np.sin(self._across * count + math.tau * (speed * travelled % 1))
            for count, speed in (FOLD, RIPPLE, VEIL, RAYS)
        )
        into_bar = (state.position - 1 + state.phase) / state.meter
        breath = 1 - self.settings.swell * math.sin(math.pi * into_bar**1.5) ** 2
        if not self.shape.is_area:
            levels = softened(0.55 + 0.45 * veil + 0.2 * ripple) * (0.8 + 0.2 * rays)
            return lit(self.palette.at(0.5 + 0.5 * fold), levels * breath)
        above = self.shape.heights - (HEM + 0.16 * fold + 0.07 * ripple)
        upwards = np.maximum(above, 0) / (CURTAIN_HEIGHT * breath * (1 + 0.3 * rays))
        levels = softened(1 + above / HEM_EDGE) * bell(upwards, 0.85) * (0.8 + 0.2 * veil)
        return lit(self.palette.at(above * 1.7), levels * breath)
