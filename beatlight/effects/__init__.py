"""Effects draw a `BeatState` as colours. A new one is a file here and a line in `catalogue`."""

from typing import TYPE_CHECKING, Any, Union

from beatlight.effects.base import Effect, EffectSettings
from beatlight.effects.catalogue import SINGLE_EFFECTS
from beatlight.effects.playlist import Playlist, PlaylistSettings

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
