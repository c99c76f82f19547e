"""What an output is."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from typing import Annotated, Generic, NamedTuple, TypeVar

from msgspec import Meta

from beatlight.lights import Pixels, StripSettings
from beatlight.lights.settings import MOST_LEDS
from beatlight.tracking import BeatState
from beatlight.wires.destination import Destination, DestinationSettings


class Frame(NamedTuple):
    pixels: Pixels
    state: BeatState  # what the pixels were drawn from
    due: float  # `timebase.now()` when that state will be true of the light
    is_released: bool = False  # dark, and a network controller is better left to itself


class OutputSettings(DestinationSettings, frozen=True, kw_only=True):
    start: Annotated[int, Meta(ge=0, lt=MOST_LEDS, description="Its first LED, from 0")] = 0
    leds: Annotated[
        Annotated[int, Meta(ge=1, le=MOST_LEDS)] | None,
        Meta(description="How many it takes; null is all the rest"),
    ] = None

    @property
    def led_count(self) -> int | None:
        """None is all the rest of the strip."""
        return self.leds

    def misfit(self, strip: StripSettings) -> str:
        """Why it cannot go with this strip, or nothing."""
        if self.start + (self.led_count or 1) > strip.leds:
            return f"reaches past the strip's {strip.leds} LEDs; lower its start or leds"
        return ""


SettingsT = TypeVar("SettingsT", bound=OutputSettings)


class Output(Destination, ABC, Generic[SettingsT]):
    settings: SettingsT
    delay_s = 0.0  # from `send` until the LEDs change
    max_fps = math.inf  # what its wire can carry; the whole show slows down to this
    wanted_fps = math.inf  # if the show runs faster, it gets only some of the frames
    can_be_released = False
    shows_light = True

    def __init__(self, settings: SettingsT, strip: StripSettings) -> None:
        self.settings = settings
        self.strip = strip
        self.leds = settings.led_count or strip.leds - settings.start

    @abstractmethod
    def send(self, frame: Frame) -> None:
        """Gets only this output's LEDs, in red, green, blue (and white) order."""

    def prepared(self, frame: Frame) -> Callable[[], None]:
        """What will send the frame. Called ahead of time on the frame loop, so it never waits."""
        return partial(self.send, frame)
