"""Draws the frames of one chain of LEDs, with no clock or device."""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np
from msgspec import structs
from numpy.typing import NDArray

from beatlight.config.room import Chain
from beatlight.effects.arranging.idle_fade import IdleFade
from beatlight.effects.arranging.layout import Layout
from beatlight.effects.arranging.stage import Part
from beatlight.effects.base import EffectSettings
from beatlight.lights import Pixels, Strip, dark_pixels
from beatlight.tracking import BeatState

# White in place of the effect: a blink to find the light by, or a flash on the beat to line it up.
Signal = Literal["find", "beat"]

# A signal can be seen even on a light that is dimmed or off.
SIGNAL_BRIGHTNESS = 0.3
BLINK_S = 0.7
FLASH_S = 0.08
# At a faster tempo every second beat is flashed, or the flash limit would drop some.
FASTEST_FLASHES_BPM = 150


def _is_lit(signal: Signal, state: BeatState) -> bool:
    """Tells whether a signal has the light on at this moment."""
    if signal == "find":
        return state.time % BLINK_S < BLINK_S / 2
    beats = math.ceil(state.bpm / FASTEST_FLASHES_BPM)
    return state.beats % beats * 60 / state.bpm < FLASH_S


class Painter:
    """Takes a chain from its effects, or from the stage, to its bytes."""

    def __init__(self) -> None:
        self.layout = Layout()
        self.part: Part | None = None  # of the stage
        self._configured: object = None

    def configure(
        self,
        chain: Chain,
        signal: Signal | None,
        effect: EffectSettings,
        idle: EffectSettings,
        like: Sequence[IdleFade],
    ) -> None:
        """Sets what to draw. With nothing new it does nothing, so other lights' edits are free."""
        if self._configured == (chain, signal, effect, idle):
            return
        dark = dark_pixels(chain.strip)
        if self._configured is None or self.pixels.shape != dark.shape:
            self.pixels: Pixels = dark  # the latest frame
            self.is_released = False
        self._configured, self.chain, self._signal = (chain, signal, effect, idle), chain, signal
        self.has_lamps = any(segment.are_lamps for segment in chain.segments)
        self.layout.configure(effect, idle, chain.strip, chain.segments, bool(chain.place), like)
        brighter = structs.replace(chain.strip, brightness=SIGNAL_BRIGHTNESS)
        self._strip = Strip(brighter if signal else chain.strip)

    def paint(
        self, states: Sequence[BeatState], stage: NDArray[np.float32]
    ) -> tuple[Pixels, list[bool]]:
        """Returns a frame for each state, and whether the chain's own effects are released in it.

        `stage` has the stage's colours for each of the states.
        """
        colours = np.zeros((len(states), self.chain.strip.leds, 3), np.float32)
        released = [True] * len(states)
        if self.layout.fades:
            for number, state in enumerate(states):
                colours[number] = self.layout.render(state)
                released[number] = self.layout.is_released
        if self.part and len(self.part.leds) == self.chain.strip.leds:
            colours = stage.take(self.part.picks, axis=1)
        elif self.part:
            colours[:, self.part.leds] = stage.take(self.part.picks, axis=1)
        if self._signal:
            colours[:] = np.array([_is_lit(self._signal, state) for state in states])[:, None, None]
            released = [False] * len(states)
        return self._strip.pixels(colours), released
