"""Every effect that a playlist can hold."""

from typing import TYPE_CHECKING, Any, Union

from beatlight.effects.base import Effect, EffectSettings
from beatlight.effects.bounce import Bounce, BounceSettings
from beatlight.effects.chase import Chase, ChaseSettings
from beatlight.effects.glow import Glow, GlowSettings
from beatlight.effects.off import Off, OffSettings
from beatlight.effects.pulse import Pulse, PulseSettings
from beatlight.effects.ripple import Ripple, RippleSettings
from beatlight.effects.spectrum import Spectrum, SpectrumSettings
from beatlight.effects.torch import Torch, TorchSettings
from beatlight.effects.vu import Vu, VuSettings
from beatlight.effects.wave import Wave, WaveSettings

SINGLE_EFFECTS: dict[type[EffectSettings], type[Effect[Any]]] = {
    WaveSettings: Wave,
    PulseSettings: Pulse,
    BounceSettings: Bounce,
    RippleSettings: Ripple,
    ChaseSettings: Chase,
    TorchSettings: Torch,
    SpectrumSettings: Spectrum,
    VuSettings: Vu,
    GlowSettings: Glow,
    OffSettings: Off,
}

if TYPE_CHECKING:
    SingleEffectSettings = EffectSettings
else:
    SingleEffectSettings = Union[tuple(SINGLE_EFFECTS)]  # noqa: UP007 - built from the table
