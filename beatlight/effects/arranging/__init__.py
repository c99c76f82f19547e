"""What arranges effects: in time (`playlist`, `idle_fade`) and along the strip (`layout`)."""

from typing import TYPE_CHECKING, Any, Union

from beatlight.effects import SINGLE_EFFECTS
from beatlight.effects.arranging.playlist import Playlist, PlaylistSettings
from beatlight.effects.base import Effect, EffectSettings

EFFECTS: dict[type[EffectSettings], type[Effect[Any]]] = {
    **SINGLE_EFFECTS,
    PlaylistSettings: Playlist,
}

if TYPE_CHECKING:
    AnyEffectSettings = EffectSettings
else:
    AnyEffectSettings = Union[tuple(EFFECTS)]  # noqa: UP007 - built from the table


def make_effect(
    settings: EffectSettings, leds: int, running: Effect[Any] | None = None
) -> Effect[Any]:
    return EFFECTS[type(settings)].taking_over(running, settings, leds)
