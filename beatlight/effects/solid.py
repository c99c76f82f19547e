"""`solid`: steady light that needs no beat."""

from typing import Annotated

from msgspec import Meta

from beatlight.effects.base import Effect, EffectSettings
from beatlight.effects.drawing.colours import Colours
from beatlight.tracking import BeatState


class SolidSettings(EffectSettings, frozen=True, kw_only=True, tag="solid"):
    """Steady light in one colour, or a blend of several, with or without a beat."""

    level: Annotated[float, Meta(ge=0, le=1, description="How bright it is")] = 1


class Solid(Effect[SolidSettings]):
    """Spreads the palette over the height of the shape."""

    usual_palette = "warm"
    needs_beat = False

    def prepare(self) -> None:
        self._colours = self.palette.vivid(self.shape.heights) * self.settings.level

    def render(self, state: BeatState) -> Colours:
        return self._colours
