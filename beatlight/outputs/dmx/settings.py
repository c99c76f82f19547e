"""The keys of a light on DMX: a strip, lamps with listed channels, or a lamp with a profile."""

from collections.abc import Hashable, Iterator
from typing import TYPE_CHECKING, Annotated, Any, Self

from msgspec import Meta, structs

from beatlight.lights import StripSettings
from beatlight.outputs.base import OutputSettings
from beatlight.outputs.dmx.fixtures import (
    UNIVERSE_CHANNELS,
    Address,
    Fixture,
    Fixtures,
    refuse_overlaps,
    refuse_past_the_end,
)
from beatlight.outputs.dmx.universes import strip_spans
from beatlight.settings import Mark, SettingError

if TYPE_CHECKING:
    from beatlight.outputs.dmx.profiles.lamp import Lamp
    from beatlight.outputs.dmx.profiles.personality import Personality
else:
    Personality = Any  # a show with no profile does not import what reads one

# The keys that mean something only with a profile, and their defaults.
PROFILE_KEYS = {"address": 1, "mode": None, "pan": None, "tilt": None, "degrees_per_s": 150}

StartChannel = Annotated[
    int, Meta(ge=1, le=UNIVERSE_CHANNELS - 2, description="Where a strip's first LED is")
]
Degrees = Annotated[
    tuple[Annotated[float, Meta(ge=0, le=1080)], ...], Meta(min_length=2, max_length=2)
]


class DmxSettings(OutputSettings, frozen=True, kw_only=True):
    """The keys of a light on DMX, whatever carries it."""

    start_channel: StartChannel = 1
    fixtures: Fixtures = ()
    profile: Annotated[
        Annotated[str, Meta(min_length=1, max_length=4096, title="a file's name")] | None,
        Meta(description="The lamp's QLC+ file, which ends in .qxf"),
    ] = None
    mode: Annotated[
        Annotated[str, Meta(min_length=1, max_length=200, title="a mode's name")] | None,
        Meta(description="The mode of the profile that the lamp is set to"),
    ] = None
    address: Address = 1
    pan: Annotated[Degrees | None, Meta(description="The degrees that a head turns between")] = None
    tilt: Annotated[Degrees | None, Meta(description="The degrees that it tilts between")] = None
    degrees_per_s: Annotated[
        float, Meta(ge=10, le=720, description="How fast its motors can follow")
    ] = 150
    # What the profile says of the mode, so that nothing after loading needs the file.
    personality: Annotated[Personality | None, Mark.DERIVED] = None
    is_mirrored: Annotated[bool, Mark.DERIVED] = False  # it pans against the heads on its left

    def __post_init__(self) -> None:
        given = [key for key, usual in PROFILE_KEYS.items() if getattr(self, key) != usual]
        if self.profile:
            self._check_lamp()
        elif given:
            raise SettingError(given[0], "is for a lamp with a profile; name its .qxf as profile")
        super().__post_init__()
        if self.fixtures and self.start_channel != 1:
            raise SettingError("start_channel", "is for a strip; fixtures have an address each")
        if self.fixtures and self.leds not in (None, len(self.fixtures)):
            raise SettingError("leds", "is one for each of the fixtures; leave it out")
        refuse_overlaps(self.fixtures)

    def _check_lamp(self) -> None:
        """Raises `SettingError` if a key does not go with a profile, or with this one."""
        if self.fixtures:
            raise SettingError("fixtures", "do not go with a profile; make each a light of its own")
        if self.start_channel != 1:
            raise SettingError("start_channel", "is for a strip; a lamp has an address")
        if self.personality is None:
            return
        refuse_past_the_end(self.address, len(self.personality.resting))
        cells = len(self.personality.cells)
        for key, leds in ("leds", self.leds), ("width", self.shaped_leds()):
            if leds and leds != cells:
                problem = f"makes {leds} LEDs, and this mode can light {cells} apart; leave it out"
                raise SettingError(key, problem)
        for key in "pan", "tilt":
            axis, degrees = getattr(self.personality, key), getattr(self, key)
            if degrees and not axis:
                raise SettingError(key, f"this mode has no {key} that can be aimed; leave it out")
            if degrees and max(degrees) > axis.degrees:
                raise SettingError(key, f"the lamp does not turn so far; use 0 to {axis.degrees}")

    @property
    def is_lamp(self) -> bool:
        return bool(self.profile or self.fixtures)

    @property
    def led_count(self) -> int | None:
        if self.personality:
            return len(self.personality.cells)
        return len(self.fixtures) or self.leds

    @property
    def first_universe(self) -> int:
        """The universe that it begins in. A USB cable has only one, which counts as 0."""
        return 0

    @property
    def receiver(self) -> Hashable:
        """What its universes are sent to."""
        raise NotImplementedError

    def spans(self, strip: StripSettings) -> Iterator[tuple[int, range]]:
        """Gives each run of channels that it sets, counted from 1, with its universe."""
        universe = self.first_universe
        if self.personality:
            yield universe, range(self.address, self.address + len(self.personality.resting))
        elif self.fixtures:
            yield from ((universe, range(it.address, it.last_channel + 1)) for it in self.fixtures)
        elif not self.profile:
            leds = self.leds or strip.leds - self.start
            yield from enumerate(strip_spans(self.start_channel, leds, strip.channels), universe)

    def shared_packets(self, strip: StripSettings) -> frozenset[Hashable]:
        return frozenset((self.receiver, universe) for universe, _ in self.spans(strip))

    def why_it_does_not_fit(self, strip: StripSettings) -> str:
        needed = self.start + len(self.fixtures)
        if self.fixtures and needed > strip.leds:
            return f"its fixtures need {needed} LEDs, and strip.leds is {strip.leds}; raise that"
        return super().why_it_does_not_fit(strip)

    def lamp(self) -> "Lamp | None":
        """Returns what plays the lamp of its profile, if it has one."""
        if not self.personality:
            return None
        from beatlight.outputs.dmx.profiles.lamp import Lamp

        return Lamp(self.personality, self.pan, self.tilt, self.degrees_per_s)

    @property
    def dark_at_first_s(self) -> float:
        lamp = self.lamp()
        return lamp.head.travel_s if lamp and lamp.head else 0

    def without_files(self) -> Self:
        lamp = self.lamp()
        return self.holding(self.address, lamp.dark_levels()) if lamp else super().without_files()

    def holding(self, address: int, levels: bytes) -> Self:
        """Returns a light on the same cable that only holds these levels, and needs no file."""
        shape = {"leds": None, "width": None, "height": None, "panels": (), "map": None}
        wiring = {"corner": "top-left", "wiring": "rows", "serpentine": False, "map_points": b""}
        lamp = PROFILE_KEYS | {"profile": None, "personality": None}
        fixture = Fixture(address=address, channels=tuple(levels))
        keys: dict[str, Any] = {**shape, **wiring, **lamp, "fixtures": (fixture,)}
        return structs.replace(self, **keys)
