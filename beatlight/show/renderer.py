"""From the tracker's state to the bytes for the LEDs. Pure, so it can run faster than real time."""

import numpy as np
from msgspec.structs import replace

from beatlight.config import Config
from beatlight.effects.arranging.layout import Layout
from beatlight.strip import Pixels, Strip
from beatlight.strip.flashes import FlashGuard
from beatlight.tracking import BeatState

# A step back of less than this is the clock or the latency being corrected, and is waited out.
LONGEST_WAIT_BEATS = 4
# Blackout comes after the flash guard, so a key held down on it must not make a strobe.
SHORTEST_BLACKOUT_S = 0.4


class Predictor:
    """Gives the state that effects see: predicted for the moment the light will show."""

    def __init__(self) -> None:
        self._shown = BeatState(bpm=120)

    def advance(self, state: BeatState, audio_s: float, show_s: float) -> BeatState:
        """Predicts second `audio_s`. The result's `time` is `show_s`, which never jumps."""
        shown = self._shown
        if state.locked:
            timing = state.at(audio_s)
            if shown.locked and 0 < shown.beats - timing.beats < LONGEST_WAIT_BEATS:
                timing = shown
        else:
            timing = shown.at(show_s)  # effects keep moving while they fade out
        self._shown = replace(
            state,
            time=show_s,
            bpm=timing.bpm,
            beats=timing.beats,
            counts=timing.counts,
            catch_up=0.0,
        )
        return self._shown


class Renderer:
    def __init__(self, config: Config) -> None:
        self._predictor = Predictor()
        self._layout = Layout()
        self._guard = FlashGuard(config.strip.leds, config.strip.channels)
        self._blackout, self._dark_until_s = False, 0.0
        self.configure(config)

    @property
    def shows_a_meter(self) -> bool:
        return self._layout.shows_a_meter

    @property
    def is_released(self) -> bool:
        """Of the frame last drawn. A blackout is dark on the controller too."""
        return self._layout.is_released and not self._blackout

    def configure(self, config: Config) -> None:
        """Effects keep their motion, a playlist its place, and the guard its count of flashes."""
        self._layout.configure(config.effect, config.idle, config.strip, config.segments)
        self._strip = Strip(config.strip)
        if self._guard.shape != (config.strip.leds, config.strip.channels):
            self._guard = FlashGuard(config.strip.leds, config.strip.channels)

    def render(
        self, state: BeatState, audio_s: float, show_s: float, blackout: bool = False
    ) -> tuple[Pixels, BeatState]:
        """The pixels for second `audio_s` of the audio, and the state they were drawn from."""
        shown = self._predictor.advance(state, audio_s, show_s)
        pixels = self._guard.limited(self._strip.pixels(self._layout.render(shown)), show_s)
        if blackout != self._blackout and show_s > self._dark_until_s:
            self._blackout, self._dark_until_s = blackout, show_s + SHORTEST_BLACKOUT_S * blackout
        return np.zeros_like(pixels) if self._blackout else pixels, shown
