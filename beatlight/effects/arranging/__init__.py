"""What arranges effects: in time (`auto`, `playlist`, `idle_fade`) and in space (`layout`)."""

from typing import Annotated, Any

from beatlight.effects import SINGLE_EFFECTS, effect_for
from beatlight.effects.arranging.auto import Auto, AutoSettings
from beatlight.effects.arranging.playlist import Playlist, PlaylistSettings
from beatlight.effects.base import Effect, EffectSettings
from beatlight.effects.release import Release, ReleaseSettings
from beatlight.lights.shapes import Shape
from beatlight.settings import OneOf

EFFECTS: dict[type[EffectSettings], type[Effect[Any]]] = {
    **SINGLE_EFFECTS,
    PlaylistSettings: Playlist,
    AutoSettings: Auto,
}
IDLE_LOOKS: dict[type[EffectSettings], type[Effect[Any]]] = {**EFFECTS, ReleaseSettings: Release}

AnyEffectSettings = Annotated[EffectSettings, OneOf(EFFECTS)]
AnyIdleSettings = Annotated[EffectSettings, OneOf(IDLE_LOOKS)]


def make_effect(
    settings: EffectSettings, shape: Shape, running: Effect[Any] | None = None
) -> Effect[Any]:
    """Returns the effect for these settings and this shape, reusing `running` if it can."""
    is_single = type(settings) in SINGLE_EFFECTS
    kind = effect_for(settings, shape) if is_single else IDLE_LOOKS[type(settings)]
    return kind.taking_over(running, settings, shape)
