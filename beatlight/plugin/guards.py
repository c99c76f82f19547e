"""Keeps a plug-in's faults off the frame loop, and stands in for one that is broken.

An output or a clock does its work on a thread of its own, which already survives any failure. Only
its constructor needs a guard.
"""

import logging
from collections.abc import Callable
from numbers import Real
from typing import Any, ClassVar, Self

import numpy as np

from beatlight.clocks.base import Clock
from beatlight.effects.base import Effect, EffectSettings
from beatlight.effects.drawing.colours import Colours
from beatlight.effects.drawing.palettes import Palette
from beatlight.effects.wave import Wave, WaveSettings
from beatlight.errors import BeatlightError
from beatlight.outputs.base import Frame, Output, OutputSettings
from beatlight.tracking import BeatState
from beatlight.wires.destination import Destination, DestinationSettings

BROKEN = "its plug-in is broken"

log = logging.getLogger(__name__)


def report(title: str, error: BaseException) -> None:
    """Logs the one line that a broken plug-in gets. With `--debug`, the traceback follows."""
    cause = f"{type(error).__name__}: {error}"
    log.warning("%s is broken (%s); update or uninstall it", title, cause)
    log.debug("it was raised here:", exc_info=error)


class BrokenEffect(Effect[EffectSettings]):
    """Draws the wave, in the palette that was asked for."""

    def prepare(self) -> None:
        self._wave = Wave(WaveSettings(palette=self.settings.palette), self.shape)

    def render(self, state: BeatState) -> Colours:
        return self._wave.render(state)


class BrokenOutput(Output[OutputSettings]):
    """Sends nothing, and is listed as failing."""

    warning = BROKEN

    def send(self, frame: Frame) -> None:
        pass


class BrokenClock(Clock[DestinationSettings]):
    """Sends nothing, and is listed as failing."""

    warning = BROKEN


class GuardedEffect(BrokenEffect):
    """Plays a plug-in's effect. After a fault the wave plays, and `auto` leaves it out."""

    plugin: ClassVar[type[Effect[Any]]]
    title: ClassVar[str]
    is_broken: ClassVar[bool] = False
    _running: Effect[Any]

    def prepare(self) -> None:
        super().prepare()
        try:
            earlier = getattr(self, "_running", None)
            self._running = self.plugin.taking_over(earlier, self.settings, self.shape)
        except Exception as error:
            self._give_up(error)

    def follow(self, other: Self) -> None:
        try:
            self._running.follow(other._running)
        except Exception as error:
            self._give_up(error)

    def render(self, state: BeatState) -> Colours:
        if not self.is_broken:
            try:
                return self._checked(self._running.render(state))
            except Exception as error:
                self._give_up(error)
        return super().render(state)

    def _checked(self, drawn: object) -> Colours:
        """Returns what the plug-in drew as colours from 0 to 1, or raises if it is none."""
        colours = np.asarray(drawn, np.float32)
        if colours.shape != (self.leds, 3) or not np.isfinite(colours).all():
            raise ValueError("render must return a row of three numbers for each LED")
        return colours.clip(0, 1)

    @classmethod
    def _give_up(cls, error: Exception) -> None:
        """Marks the plug-in as broken, and logs that once."""
        if not cls.is_broken:
            cls.is_broken, cls.energies = True, None
            report(cls.title, error)


def guarded_effect(kind: type[Effect[Any]], title: str) -> type[Effect[Any]]:
    """Wraps a plug-in's effect in a `GuardedEffect` with the same palette and energies."""
    Palette(kind.usual_palette)  # these two would otherwise fail in the middle of a show
    if kind.energies is not None and not 0 <= kind.energies[0] <= kind.energies[1] <= 1:
        raise ValueError("energies must be the least and the most, from 0 to 1")
    told = {
        key: getattr(kind, key) for key in ("usual_palette", "needs_beat", "energies", "is_meter")
    }
    return type(kind.__name__, (GuardedEffect,), told | {"plugin": kind, "title": title})


def guarded_output(kind: type[Output[Any]], title: str) -> Callable[..., Destination]:
    """Returns a function that makes this output, or a stand-in if its constructor fails."""
    return _guarded_constructor(kind, BrokenOutput, title)


def guarded_clock(kind: type[Clock[Any]], title: str) -> Callable[..., Destination]:
    """Returns a function that makes this clock, or a stand-in if its constructor fails."""
    return _guarded_constructor(kind, BrokenClock, title)


def _checked(made: Destination) -> Destination:
    """Returns a new output or clock, or raises if the frame loop could not read it."""
    if not hasattr(made, "settings"):
        raise TypeError("its __init__ must call super().__init__")
    if isinstance(made, Output) and not (isinstance(made.delay_s, Real) and made.delay_s >= 0):
        raise TypeError("its delay_s must be a number of seconds, from 0")
    return made


def _guarded_constructor(
    kind: type[Destination], stand_in: type[Destination], title: str
) -> Callable[..., Destination]:
    """Returns a function that makes `kind`, or `stand_in` if that fails unexpectedly."""

    def make(*arguments: object) -> Destination:
        try:
            return _checked(kind(*arguments))
        except BeatlightError:
            raise
        except Exception as error:
            report(title, error)
            return stand_in(*arguments)

    return make
