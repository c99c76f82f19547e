"""From the tracker's state to the bytes for the LEDs. Pure, so it can run faster than real time."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from beatlight.config import Config
from beatlight.effects.arranging.auto import AutoSettings
from beatlight.effects.arranging.layout import Layout
from beatlight.lights import Pixels, Strip
from beatlight.lights.flashes import FlashGuard
from beatlight.tracking import BeatState

# A step back of less than this is the clock or the latency being corrected, and is waited out.
LONGEST_WAIT_BEATS = 4
# So that a key held down on the blackout makes a slow blink, well inside the flash limit.
SHORTEST_BLACKOUT_S = 0.4
# Frames go through the strip together, which saves calls, but no more than fit a small cache.
LEDS_AT_ONCE = 4096


class Predictor:
    """Gives the state that effects see: predicted for the moment the light will show."""

    def __init__(self) -> None:
        self.shown = BeatState(bpm=120)

    def advance(self, state: BeatState, audio_s: float, show_s: float) -> BeatState:
        """Predicts second `audio_s`. The result's `time` is `show_s`, which never jumps."""
        shown = self.shown
        if state.locked:
            timing = state.at(audio_s)
            if shown.locked and 0 < shown.beats - timing.beats < LONGEST_WAIT_BEATS:
                timing = shown
        else:
            timing = shown.at(show_s)  # effects keep moving while they fade out
        self.shown = replace(
            state,
            time=show_s,
            bpm=timing.bpm,
            beats=timing.beats,
            counts=timing.counts,
            catch_up=0.0,
        )
        return self.shown


class Moment(NamedTuple):
    """What one frame is drawn for."""

    state: BeatState  # the latest
    audio_s: float
    show_s: float


class Drawn(NamedTuple):
    pixels: Pixels
    state: BeatState  # what they were drawn from
    is_released: bool  # never in a blackout, which is dark on the controller too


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
    def awaits_a_drop(self) -> bool:
        """Then every frame that is drawn ahead would make its burst later."""
        return self._follows_the_song and self._predictor.shown.section in ("break", "build")

    def configure(self, config: Config, fps: float | None = None) -> None:
        """Effects keep their motion, a playlist its place, and the guard its count of flashes.

        `fps` is the rate at which frames are sent, if an output has slowed it.
        """
        self._layout.configure(config.effect, config.idle, config.strip, config.segments)
        effects = [config.effect, *(segment.effect for segment in config.segments)]
        self._follows_the_song = any(isinstance(effect, AutoSettings) for effect in effects)
        self._strip = Strip(config.strip, fps)
        if self._guard.shape != (config.strip.leds, config.strip.channels):
            self._guard = FlashGuard(config.strip.leds, config.strip.channels)

    def render(
        self, state: BeatState, audio_s: float, show_s: float, blackout: bool = False
    ) -> tuple[Pixels, BeatState]:
        """The pixels for second `audio_s` of the audio, and the state they were drawn from."""
        return self.render_ahead([Moment(state, audio_s, show_s)], blackout)[0][:2]

    def render_ahead(self, moments: Sequence[Moment], blackout: bool) -> list[Drawn]:
        size = max(LEDS_AT_ONCE // self._strip.settings.leds, 1)
        groups = (moments[first : first + size] for first in range(0, len(moments), size))
        return [drawn for group in groups for drawn in self._draw(group, blackout)]

    def _draw(self, moments: Sequence[Moment], blackout: bool) -> Iterator[Drawn]:
        states, released = [self._predictor.advance(*moment) for moment in moments], []
        colours = np.empty((len(states), self._strip.settings.leds, 3), np.float32)
        for number, shown in enumerate(states):
            colours[number] = self._layout.render(shown)
            released.append(self._layout.is_released)
        frames = self._strip.pixels(colours)
        for number, shown in enumerate(states):
            if blackout != self._blackout and shown.time > self._dark_until_s:
                self._blackout = blackout
                self._dark_until_s = shown.time + SHORTEST_BLACKOUT_S * blackout
            if self._blackout:
                frames[number], released[number] = 0, False
        self._guard.limit(frames, [shown.time for shown in states])
        return map(Drawn, frames, states, released)
