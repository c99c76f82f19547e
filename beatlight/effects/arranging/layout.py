"""Every segment's effect, placed on the strip."""

import math
from collections.abc import Sequence

import numpy as np

from beatlight.effects.arranging import AnyEffectSettings
from beatlight.effects.arranging.idle_fade import IdleFade
from beatlight.effects.base import EffectSettings
from beatlight.effects.drawing.colours import Colours
from beatlight.lights import StripSettings, power
from beatlight.lights.segments import UNUSED, Segment, lay_out
from beatlight.lights.shapes import Shape
from beatlight.tracking import BeatState

# The mean light that the supply must allow for a drop to stand out. Full white is 1.
DROP_LIGHT = 0.22


class SegmentSettings(Segment, frozen=True, kw_only=True):
    """A segment of the strip, with the effect that plays on it."""

    effect: AnyEffectSettings | None = None  # null: the show's own


def auto_gain(strip: StripSettings) -> float:
    """Returns how far to dim `auto` for a small supply.

    The current limit alone would dim only the drops, until they looked like the breaks.
    """
    if strip.max_current_ma == "off":
        return 1.0
    drop_steps = DROP_LIGHT * strip.leds * 3 * 255 * strip.brightness
    spare_steps = power.spare_steps(strip.leds, strip.max_current_ma)
    return math.pow(spare_steps / drop_steps, 1 / strip.gamma) if spare_steps < drop_steps else 1.0


def new_fade(
    effect: EffectSettings, idle: EffectSettings, shape: Shape, like: Sequence[IdleFade]
) -> IdleFade:
    """Starts an effect, in step with the first of `like` that plays the same one."""
    return IdleFade(
        effect, idle, shape, next((it for it in like if it.effect.settings == effect), None)
    )


class Layout:
    """Draws the segments of one chain, each on its own shape."""

    def __init__(self) -> None:
        self.fades: dict[int, IdleFade] = {}  # by the first segment that shows each

    def configure(
        self,
        effect: EffectSettings,
        idle: EffectSettings,
        strip: StripSettings,
        segments: Sequence[SegmentSettings],
        is_placed: bool = False,
        like: Sequence[IdleFade] = (),
    ) -> None:
        """Sets what to draw. Effects that are still wanted carry on from where they are.

        A placed chain's segments are left dark for the stage, unless they have their own effect.
        An effect that starts now falls in with the same one among `like`.
        """
        running, self.fades = self.fades, {}
        segments = segments or [SegmentSettings()]
        # Effects are drawn end to end, each once, and every LED picks its colour from that row.
        picks = np.full(strip.leds, UNUSED)
        starts: dict[tuple[EffectSettings | None, Shape], int] = {}
        drawn = 0
        for index, run in enumerate(lay_out(segments, strip)):
            own = segments[index].effect
            if is_placed and not own:
                continue
            shape, own_picks = run.shape()
            if (own, shape) not in starts:
                starts[own, shape], drawn = drawn, drawn + shape.leds
                fade = running.get(index) or new_fade(own or effect, idle, shape, like)
                fade.configure(own or effect, idle, shape, auto_gain(strip))
                self.fades[index] = fade
            in_the_row = np.where(own_picks == UNUSED, UNUSED, starts[own, shape] + own_picks)
            picks[run.start : run.start + run.leds] = in_the_row
        is_plain = len(self.fades) == 1 and np.array_equal(picks, np.arange(strip.leds))
        self._picks = None if is_plain else picks
        self._unused = np.zeros((1, 3), np.float32)

    @property
    def is_released(self) -> bool:
        return all(fade.is_released for fade in self.fades.values())

    def render(self, state: BeatState) -> Colours:
        drawn = [fade.render(state) for fade in self.fades.values()]
        if self._picks is None:
            return drawn[0]
        return np.concatenate([*drawn, self._unused]).take(self._picks, axis=0)
