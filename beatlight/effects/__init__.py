"""Effects draw a `BeatState` as colours. A new one is a file here and a line in the list below."""

from typing import Annotated, Any

from beatlight.catalogue import catalogue
from beatlight.effects.base import Effect, EffectSettings
from beatlight.lights.shapes import Lamps, Shape
from beatlight.settings import OneOf

# In the order in which the page offers them.
SINGLE_EFFECTS: dict[type[EffectSettings], type[Effect[Any]]] = catalogue(
    __name__,
    "wave",
    "pulse",
    "bounce",
    "ripple",
    "chase",
    "torch",
    "comets",
    "wipe",
    "sparks",
    "fill",
    "plasma",
    "beams",
    "tunnel",
    "rain",
    "stars",
    "aurora",
    "spectrum",
    "vu",
    "glow",
    "solid",
    "off",
)


def effect_for(settings: EffectSettings, shape: Shape) -> type[Effect[Any]]:
    """Returns what plays one of `SINGLE_EFFECTS` on a shape: itself, or its figure for lamps."""
    if isinstance(shape, Lamps):
        from beatlight.effects.lamps import figures, playing

        if settings.name in figures.FIGURES:
            return playing.OnLamps
    return SINGLE_EFFECTS[type(settings)]


SingleEffectSettings = Annotated[EffectSettings, OneOf(SINGLE_EFFECTS)]
