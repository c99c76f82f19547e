"""Turns the tracker's state into bytes for the LEDs.

It has no clock, so it can run at any speed.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from beatlight.config import Config
from beatlight.config.room import Chain, Light, lights_or_strip
from beatlight.effects.arranging.auto import Auto
from beatlight.effects.arranging.idle_fade import IdleFade
from beatlight.effects.arranging.stage import Stage
from beatlight.lights import Pixels
from beatlight.lights.flashes import FlashGuard, Guarded
from beatlight.show.painter import Painter, Signal
from beatlight.tracking import BeatState

# A step back of less than this is the clock or the latency being corrected, and is waited out.
LONGEST_WAIT_BEATS = 4
# So that a key held down on the blackout makes a slow blink, well inside the flash limit.
SHORTEST_BLACKOUT_S = 0.4
# Frames go through the strip together, which saves calls, but no more than fit a small cache.
LEDS_AT_ONCE = 12_000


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
    """What one frame of the room is drawn for."""

    state: BeatState  # the latest
    audio_s: float
    show_s: float
    rates: Collection[float] | None = None  # of the lights that are due a frame; None is all


class Drawn(NamedTuple):
    """The room at one moment. A light that was not due a frame has its last one."""

    state: BeatState  # what it was drawn from
    pixels: Mapping[str, Pixels]  # the whole chain of each light, by its name
    released: Collection[str]  # never in a blackout, which is dark on the controller too


def _draw_stage(
    stage: Stage, states: Sequence[BeatState]
) -> tuple[NDArray[np.float32], list[bool]]:
    """Draws the placed lights' shared picture for each state, and says if it is released."""
    fade, released = stage.fade, []
    colours = np.empty((len(states), fade.effect.leds if fade else 0, 3), np.float32)
    if fade:
        for number, state in enumerate(states):
            colours[number] = fade.render(state)
            released.append(fade.is_released)
    return colours, released


class Renderer:
    """Draws every light for the same moments, at which all of them should show it."""

    def __init__(self, config: Config, lights: Sequence[Light] | None = None) -> None:
        self._predictor, self._guard = Predictor(), FlashGuard()
        self._stages = Stage(of_lamps=False), Stage(of_lamps=True)
        self._painters: dict[tuple[str, ...], Painter] = {}  # by the names of their lights
        self._fades: list[IdleFade] = []
        self._blackout, self._dark_until_s = False, 0.0
        self.configure(config, lights)

    @property
    def shows_a_meter(self) -> bool:
        """Whether any effect shows the sound itself, which cannot be drawn ahead."""
        return any(fade.effect.is_meter for fade in self._fades)

    @property
    def follows_the_level(self) -> bool:
        """Whether an effect answers the loudness, which cannot be predicted as the beat can."""
        return any(fade.effect.follows_the_level for fade in self._fades)

    @property
    def awaits_a_drop(self) -> bool:
        """Whether `auto` expects a drop, which every frame drawn ahead would make later."""
        is_waiting = self._predictor.shown.section in ("break", "build")
        return is_waiting and any(isinstance(fade.effect, Auto) for fade in self._fades)

    def configure(
        self,
        config: Config,
        lights: Sequence[Light] | None = None,
        signals: Mapping[str, Signal] | None = None,
    ) -> None:
        """Sets what to draw. Effects keep their motion, and the guard its count of flashes.

        `lights` are those of the settings as their devices have shaped them, if there are devices.
        """
        alike: dict[tuple[Chain, Signal | None], tuple[str, ...]] = {}
        lights = lights_or_strip(config) if lights is None else lights
        for light in lights:
            key = light.chain, (signals or {}).get(light.name)
            alike[key] = (*alike.get(key, ()), light.name)
        spare, self._painters = self._painters, {}
        for (chain, signal), names in alike.items():
            earlier = next((each for each in spare if not set(each).isdisjoint(names)), ())
            self._painters[names] = painter = spare.pop(earlier, None) or Painter()
            painter.configure(chain, signal, config.effect, config.idle, self._fades)
        painters = self._painters.values()
        for stage in self._stages:
            stage.configure(config.effect, config.idle, [it.chain for it in painters], self._fades)
        self._fades = [stage.fade for stage in self._stages if stage.fade]
        for number, painter in enumerate(painters):
            painter.part = self._stages[painter.has_lamps].parts[number]
            self._fades += painter.layout.fades.values()
        guarded = []
        for names, painter in self._painters.items():
            strip, shown_leds = (
                painter.chain.strip,
                sum(it.leds for it in lights if it.name in names),
            )
            guarded.append(Guarded(names, strip.leds, strip.channels, shown_leds))
        self._guard.arrange(guarded)
        self._at_once = max(LEDS_AT_ONCE // max((len(it.pixels) for it in painters), default=1), 1)

    def render(
        self, state: BeatState, audio_s: float, show_s: float, blackout: bool = False
    ) -> tuple[Pixels, BeatState]:
        """Returns the first light's pixels for second `audio_s`, and the state that they show."""
        [drawn] = self.render_ahead([Moment(state, audio_s, show_s)], blackout)
        return next(iter(drawn.pixels.values())), drawn.state

    def render_ahead(self, moments: Sequence[Moment], blackout: bool) -> list[Drawn]:
        """Draws the whole room for each of these coming moments, in order."""
        size = self._at_once
        groups = (moments[first : first + size] for first in range(0, len(moments), size))
        return [drawn for group in groups for drawn in self._draw(group, blackout)]

    def _draw(self, moments: Sequence[Moment], blackout: bool) -> Iterator[Drawn]:
        """Draws a few moments together, and then applies the flash limit to them."""
        states = [self._predictor.advance(*moment[:3]) for moment in moments]
        are_dark = [self._is_dark(state.time, blackout) for state in states]
        stages = [_draw_stage(stage, states) for stage in self._stages]
        all_frames, all_steps = [], []
        pixels: list[dict[str, Pixels]] = [{} for _ in states]
        released: list[set[str]] = [set() for _ in states]
        for names, painter in self._painters.items():
            fps, (stage, stage_released) = painter.chain.strip.fps, stages[painter.has_lamps]
            steps = [step for step, it in enumerate(moments) if it.rates is None or fps in it.rates]
            frames, own_released = painter.pixels[None][:0], list[bool]()
            if steps:
                own_stage = stage[steps] if painter.part and len(steps) < len(states) else stage
                frames, own_released = painter.paint([states[step] for step in steps], own_stage)
            all_frames.append(frames)
            all_steps.append(steps)
            new = dict(zip(steps, zip(frames, own_released, strict=True), strict=True))
            for step, is_dark in enumerate(are_dark):
                if step in new:
                    painter.pixels, is_released = new[step]
                    is_stage_lit = painter.part and not stage_released[step]
                    painter.is_released = is_released and not (is_dark or is_stage_lit)
                    if is_dark:
                        painter.pixels[:] = 0
                for name in names:
                    pixels[step][name] = painter.pixels
                if painter.is_released:
                    released[step].update(names)
        self._guard.limit(all_frames, all_steps, [state.time for state in states])
        return map(Drawn, states, pixels, released)

    def _is_dark(self, time_s: float, blackout: bool) -> bool:
        """Tells whether a frame is blacked out. A blackout lasts at least a short while."""
        if blackout != self._blackout and time_s > self._dark_until_s:
            self._blackout = blackout
            self._dark_until_s = time_s + SHORTEST_BLACKOUT_S * blackout
        return self._blackout
