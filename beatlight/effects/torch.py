"""`torch`: fire rises from the foot, a tongue a beat, and flares when the music gets louder."""

import math
from typing import Annotated

import numpy as np
from msgspec import Meta
from numpy.typing import NDArray

from beatlight.effects.base import Effect, EffectSettings
from beatlight.effects.drawing.colours import Colours
from beatlight.effects.drawing.envelope import Average, PeakHold
from beatlight.effects.drawing.levels import Levels, lit
from beatlight.effects.drawing.triggers import EVERY_UNEVEN_BEAT_UP_TO_BPM, Triggers
from beatlight.lights.shapes import Shape
from beatlight.tracking import BeatState

# The fast level spans about a beat and the slow one a few bars.
FAST_S, SLOW_S = 0.4, 5.0
# From the first of these many decibels above the slow level the fire is fed; at the second, fully.
FEED_DB = (1.5, 5.0)
FLARE_RISE_S, FLARE_HOLD_S, FLARE_FALL_S = 0.15, 0.6, 2.5
FULL_FLARE_HEIGHT = 1.5
# A tongue takes this many triggers to climb the whole strip, gathering speed as hot air does.
CLIMB_TRIGGERS = 2.2
BURST_TRIGGERS = 0.12  # its rise, which is centred on the beat
# On a matrix it burns as flames side by side, which are this much lower where they meet.
FLAMES_PER_HEIGHT, BETWEEN_FLAMES = 3, 0.45
NARROWEST_FLAME_LEDS = 5
TONGUES, TONGUE_STEPS, SHADES = 61, 256, 1024


def _tongues() -> Levels:
    """Returns heat against time: a burst on each trigger, each of its own strength and length."""
    ages = np.arange(TONGUE_STEPS) / TONGUE_STEPS
    # Multiples of irrational numbers look random, and are the same on every machine.
    numbers = np.arange(TONGUES)[:, None]
    strengths, lengths = 0.55 + 0.45 * (numbers * 0.618034 % 1), 1 + 1.5 * (numbers * 2**0.5 % 1)
    burst = np.minimum(ages / BURST_TRIGGERS, 1) * (1 - ages) ** lengths
    heat = strengths * burst / burst.max(axis=1, keepdims=True)
    return np.asarray(np.roll(heat.ravel(), -round(BURST_TRIGGERS / 2 * TONGUE_STEPS)), np.float32)


def _flames(shape: Shape) -> tuple[Levels, NDArray[np.float64]]:
    """Returns each LED's height within its flame, and by how many tongues that flame lags."""
    width, height = float(np.ptp(shape.x)), float(np.ptp(shape.y))
    most = width * shape.leds_across / NARROWEST_FLAME_LEDS
    count = max(round(min(FLAMES_PER_HEIGHT * width / height, most)), 1)
    winding = 0.16 * np.sin(7 * shape.heights + 5 * shape.widths) * shape.heights
    flames, across = np.divmod(np.clip(shape.widths * count + winding, 0, count - 1e-3), 1)
    tallest = 1 + 0.4 * np.sin(math.pi * (flames + 0.5) / count)
    tops = tallest * (1 - BETWEEN_FLAMES * np.abs(2 * across - 1) ** 1.5)
    return (shape.heights / tops).astype(np.float32), 7.0 * flames.astype(float)


class TorchSettings(EffectSettings, frozen=True, kw_only=True, tag="torch"):
    """Fire rises from the foot, a tongue a beat, and flares at a drop."""

    height: Annotated[
        float, Meta(ge=0.2, le=1, description="How high it burns in steady music")
    ] = 0.65
    flare: Annotated[float, Meta(ge=0, le=1, description="How much a drop feeds it")] = 1


class Torch(Effect[TorchSettings]):
    """Sends bursts of heat up each flame, and colours every LED by its heat."""

    usual_palette = "fire"
    energies = (0.3, 1.0)
    follows_the_level = True

    def start(self) -> None:
        self._triggers = Triggers(EVERY_UNEVEN_BEAT_UP_TO_BPM)
        self._fast, self._slow = Average(FAST_S), Average(SLOW_S)
        self._fuel, self._flare = PeakHold(1 / FLARE_FALL_S, FLARE_HOLD_S), Average(FLARE_RISE_S)
        self._tongues = _tongues()
        self._heights, lags = self.shape.heights, np.zeros(self.leds)
        if self.shape.is_area:
            self._heights, lags = _flames(self.shape)
        delays = lags + CLIMB_TRIGGERS * self._heights**0.75
        self._delays = np.round(TONGUE_STEPS * delays).astype(np.intp) % len(self._tongues)

    def prepare(self) -> None:
        self._shades = self.palette.blend(np.linspace(1, 0, SHADES) ** 1.5)

    def render(self, state: BeatState) -> Colours:
        calm = self.settings.height
        height = calm + (FULL_FLARE_HEIGHT - calm) * self.settings.flare * self._fed(state)
        ups = self._heights * (1 / height)  # 0 at the foot, 1 at the tips
        age = self._triggers.advance(state)
        step = round((self._triggers.latest.number % TONGUES + age) * TONGUE_STEPS)
        tongues = self._tongues.take(step - self._delays, mode="wrap")
        # Low down the fire is solid; higher up only the tongues get through. They change its
        # brightness and not its hue, as a swing through red and back would flash twice.
        levels = np.clip(0.62 - 0.75 * ups + tongues * (0.38 + 0.2 * np.minimum(ups, 1)), 0, 1)
        colours = self._shades.take((ups * SHADES).astype(np.intp), axis=0, mode="clip")
        return lit(colours, levels * (2 - levels))

    def _fed(self, state: BeatState) -> float:
        power = 10 ** (state.level_db / 10)
        ratio = self._fast.follow(power, state.time) / self._slow.follow(power, state.time)
        fuel = (10 * math.log10(ratio) - FEED_DB[0]) / (FEED_DB[1] - FEED_DB[0])
        held = self._fuel.follow(min(max(fuel, 0), 1), state.time).item()
        return self._flare.follow(held, state.time)
