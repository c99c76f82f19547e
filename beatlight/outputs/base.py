"""What an output is."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from typing import Annotated, Generic, NamedTuple, TypeVar

from msgspec import Meta

from beatlight.settings import Settings
from beatlight.strip import Pixels, StripSettings
from beatlight.strip.settings import MOST_LEDS
from beatlight.tracking import BeatState


class Frame(NamedTuple):
    pixels: Pixels
    state: BeatState  # what the pixels were drawn from
    due: float  # `timebase.now()` when that state will be true of the light
    is_released: bool = False  # dark, and a network controller is better left to itself


class DestinationSettings(Settings, frozen=True, kw_only=True, tag_field="type"):
    """An entry of `outputs`. Each output and clock subclasses this, with its type as the `tag`."""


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


class Destination:
    """An output or a clock. It is opened, fed and closed on its own thread, so it may block.

    The constructor touches nothing; it raises `BeatlightError` for what can never work here.
    `open` raises `BeatlightError` for what needs a person, which ends the program if it has
    only just started. After any other failure it is closed and opened again.
    """

    settings: DestinationSettings
    trouble = ""  # something that it knows to be wrong, though sending does not fail

    def __str__(self) -> str:
        return str(self.settings.__struct_config__.tag)

    def open(self) -> None:
        pass

    def is_unread(self, error: OSError) -> bool:
        """Whether this failure means that nobody will ever see it again."""
        return False

    def close(self) -> None:
        """Called after every `open`, even one that failed."""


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
