"""Effects draw a `BeatState` as colours. A new one is a file here and a line in the list below."""

from typing import TYPE_CHECKING, Any, Union

from beatlight.catalogue import catalogue
from beatlight.effects.base import Effect, EffectSettings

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

if TYPE_CHECKING:
    SingleEffectSettings = EffectSettings
else:
    SingleEffectSettings = Union[tuple(SINGLE_EFFECTS)]  # noqa: UP007 - built from the table
