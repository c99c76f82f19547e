"""Effects draw a `BeatState` as colours. A new one is a file here and a line in `EFFECTS`."""

from typing import TYPE_CHECKING, Any, Union

from beatlight.effects.base import Effect, EffectSettings
from beatlight.effects.glow import Glow, GlowSettings
from beatlight.effects.off import Off, OffSettings
from beatlight.effects.pulse import Pulse, PulseSettings
from beatlight.effects.wave import Wave, WaveSettings

EFFECTS: dict[type[EffectSettings], type[Effect[Any]]] = {
    WaveSettings: Wave,
    PulseSettings: Pulse,
    GlowSettings: Glow,
    OffSettings: Off,
}

if TYPE_CHECKING:
    AnyEffectSettings = EffectSettings
else:
    AnyEffectSettings = Union[tuple(EFFECTS)]  # noqa: UP007 - built from the table


def make_effect(settings: EffectSettings, leds: int) -> Effect[Any]:
    return EFFECTS[type(settings)](settings, leds)
