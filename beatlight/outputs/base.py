"""What an output is."""

import math
from abc import ABC, abstractmethod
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


class OutputSettings(Settings, frozen=True, kw_only=True, tag_field="type"):
    """Each output subclasses this, with its type as the `tag`."""

    start: Annotated[int, Meta(ge=0, lt=MOST_LEDS, description="Its first LED, from 0")] = 0
    leds: Annotated[
        Annotated[int, Meta(ge=1, le=MOST_LEDS)] | None,
        Meta(description="How many it takes; null is all the rest"),
    ] = None


SettingsT = TypeVar("SettingsT", bound=OutputSettings)


class Output(ABC, Generic[SettingsT]):
    """Opened, fed and closed on a thread of its own, so any of that may block.

    The constructor touches nothing; it raises `BeatlightError` for what can never work here.
    `open` raises `BeatlightError` for what needs a person, which ends the program if it has
    only just started. After any other failure the output is closed and opened again.
    """

    delay_s = 0.0  # from `send` until the LEDs change
    max_fps = math.inf

    def __init__(self, settings: SettingsT, strip: StripSettings) -> None:
        self.settings = settings
        self.strip = strip
        self.leds = settings.leds or strip.leds - settings.start

    def __str__(self) -> str:
        return str(self.settings.__struct_config__.tag)

    def open(self) -> None:
        pass

    @abstractmethod
    def send(self, frame: Frame) -> None:
        """Gets only this output's LEDs, in red, green, blue (and white) order."""

    def is_unread(self, error: OSError) -> bool:
        """Whether this failure means that nobody will ever see the output again."""
        return False

    def close(self) -> None:
        """Called after every `open`, even one that failed."""
