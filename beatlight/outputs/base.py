"""What an output is, and the keys that every light has."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Annotated, ClassVar, Generic, NamedTuple, Self, TypeVar

from msgspec import Meta, field, structs

from beatlight.effects.base import EffectSettings
from beatlight.lights import Pixels, StripSettings
from beatlight.lights.placing import Place, Point
from beatlight.lights.segments import Segment, ShapeKeys
from beatlight.lights.settings import MOST_LEDS, ColourOrder, CurrentMa, Fps, Gamma
from beatlight.lights.view import Hanging
from beatlight.settings import Mark, Name, SettingError
from beatlight.tracking import BeatState
from beatlight.wires.destination import Destination, DestinationSettings

LONGEST_LATENCY_MS = 500


class Share(NamedTuple):
    """One light's part of a frame that carries several."""

    settings: "OutputSettings"
    pixels: Pixels
    state: BeatState


class Frame(NamedTuple):
    """What one light shows at one moment."""

    pixels: Pixels
    state: BeatState  # what the pixels were drawn from
    due: float  # `timebase.now()` when the light should show them
    is_released: bool = False  # dark, and a network controller is better left to itself
    room: Sequence[tuple[Hanging, Pixels]] = ()  # every light, for an output that `shows_room`
    fade_s: float = 0  # how long a lamp that can fade by itself should take to get there
    shares: Sequence[Share] = ()  # if other lights are in its packets: each of them, and itself

    def darkened(self) -> "Frame":
        """Returns the same frame with every LED off."""
        shares = [share._replace(pixels=0 * share.pixels) for share in self.shares]
        return self._replace(pixels=0 * self.pixels, shares=shares)


class OutputSettings(ShapeKeys, DestinationSettings, frozen=True, kw_only=True, tag_field="type"):
    """The keys that every light has.

    A key that is null is as `strip` says, or as is usual for the type.
    """

    # Whether it can be sent another length or colour order without being opened again.
    takes_any_length: ClassVar[bool] = False
    # Whether its output asks the device for its shape, and sets `found_shape`.
    finds_its_shape: ClassVar[bool] = False
    # Whether it may be an entry of `outputs`, which shows a range of the one strip.
    can_share_the_strip: ClassVar[bool] = True
    # What a person has to do on the device before it can be used, if anything.
    how_to_pair: ClassVar[str] = ""

    start: Annotated[
        int, Meta(ge=0, lt=MOST_LEDS, description="In `outputs`, its first LED of the strip")
    ] = 0
    leds: Annotated[
        Annotated[int, Meta(ge=1, le=MOST_LEDS)] | None,
        Meta(description="How many LEDs it has"),
        Mark.LIVE,
    ] = None
    name: Annotated[Name | None, Mark.LIVE] = None
    enabled: Annotated[bool, Meta(description="False keeps it dark"), Mark.LIVE] = True
    brightness: Annotated[
        float, Meta(ge=0, le=1, description="Its share of the master brightness"), Mark.LIVE
    ] = 1
    latency_ms: Annotated[
        Annotated[float, Meta(ge=0, le=LONGEST_LATENCY_MS)] | None,
        Meta(description="How late it shows what it is sent"),
        Mark.LIVE,
    ] = None
    from_: Annotated[Point | None, Mark.LIVE] = field(default=None, name="from")
    to: Annotated[Point | None, Mark.LIVE] = None
    at: Annotated[Point | None, Mark.LIVE] = None
    effect: Annotated[EffectSettings | None, Mark.LIVE] = None
    reverse: Annotated[bool | None, Mark.LIVE] = None
    mirror: bool | None = None
    order: Annotated[ColourOrder | None, Mark.LIVE] = None
    fps: Fps | None = None
    gamma: Gamma | None = None
    dither: bool | None = None
    max_current_ma: CurrentMa | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self.refuse_other_length(self.led_count)
        if self.at and (self.from_ or self.to):
            raise SettingError("at", "does not go with from and to; keep only one way to place it")
        if bool(self.from_) != bool(self.to):
            raise SettingError("from" if self.from_ else "to", "needs both from and to; or use at")

    @property
    def led_count(self) -> int | None:
        """How many LEDs it says that it has, if it does."""
        return self.leds

    @property
    def is_lamp(self) -> bool:
        """Whether each of its LEDs is a lamp on the mains: it plays figures, at any current."""
        return False

    @property
    def place(self) -> Place | None:
        """Where it hangs in the room, if it says so."""
        first, last = self.from_ or self.at, self.to or self.at
        return Place(first, last) if first and last else None

    @property
    def dark_at_first_s(self) -> float:
        """How long it stays dark once it is opened, as a moving head does."""
        return 0

    def without_files(self) -> Self:
        """Returns settings that are enough to darken it, and name no other file."""
        return structs.replace(self, map=None, map_points=b"", width=None) if self.map else self

    def shared_packets(self, strip: StripSettings) -> frozenset[Hashable]:
        """Names the packets that it is in. Lights with one in common are sent by one output."""
        return frozenset()

    def why_it_does_not_fit(self, strip: StripSettings) -> str:
        """Returns why it cannot go with this chain of LEDs, or nothing if it can."""
        if self.start + (self.led_count or 1) > strip.leds:
            return f"reaches past the strip's {strip.leds} LEDs; lower its start or leds"
        return ""


SettingsT = TypeVar("SettingsT", bound=OutputSettings)


class Output(Destination, ABC, Generic[SettingsT]):
    """Takes a light's frames to its LEDs.

    It may change `delay_s`, `max_fps` and `found_shape` at any time, such as once it has asked the
    device, and the show follows.
    """

    settings: SettingsT
    delay_s = 0.0  # from `send` until the LEDs change; the light's `latency_ms` overrules it
    max_fps = math.inf  # what its wire can carry, which is worth a warning if the settings ask more
    wanted_fps = math.inf  # a lower rate that is usual for it
    found_shape: tuple[Segment, ...] = ()  # what the device says that it drives
    can_be_released = False
    shows_room = False

    def __init__(self, settings: SettingsT, strip: StripSettings) -> None:
        self.retune(settings, strip)

    def retune(self, settings: SettingsT, strip: StripSettings) -> None:
        """Takes changed settings that need no new connection. It is called on the frame loop."""
        self.settings, self.strip = settings, strip
        self.leds = settings.led_count or strip.leds - settings.start

    def take_over(self, earlier: Self) -> None:
        """Carries on from the output that it replaces on its device. It runs on the frame loop."""

    @abstractmethod
    def send(self, frame: Frame) -> None:
        """Shows a frame, whose pixels are in red, green, blue (and white) order."""

    @property
    def lead_s(self) -> float:
        """By how much `paced` may bring a frame forward."""
        return 0

    def paced(self, frames: Sequence[Frame]) -> Sequence[Frame]:
        """Returns those of the coming frames that it is to be sent. It runs on the frame loop."""
        return frames

    def prepared(self, frame: Frame) -> Callable[[], None]:
        """Returns what will send the frame. It is called ahead of time, for several in a row."""
        return partial(self.send, frame)
