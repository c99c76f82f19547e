"""What the DMX outputs share: LEDs laid out in universes, as a strip or as fixtures."""

from collections.abc import Iterator
from typing import Annotated

from msgspec import Meta

from beatlight.lights import Pixels, StripSettings
from beatlight.lights.settings import MOST_LEDS
from beatlight.outputs.base import OutputSettings
from beatlight.outputs.dmx.fixtures import UNIVERSE_CHANNELS, Fixtures, Patch, refuse_overlaps
from beatlight.settings import SettingError

MOST_UNIVERSES = -(-MOST_LEDS // (UNIVERSE_CHANNELS // 4))
# A DMX cable carries a whole universe no more often than this.
CABLE_FPS = 44

StartChannel = Annotated[
    int, Meta(ge=1, le=UNIVERSE_CHANNELS - 2, description="Where a strip's first LED is")
]


class DmxSettings(OutputSettings, frozen=True, kw_only=True):
    """The keys of a light on DMX, whatever carries it."""

    start_channel: StartChannel = 1
    fixtures: Fixtures = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.fixtures and self.start_channel != 1:
            raise SettingError("start_channel", "is for a strip; fixtures have an address each")
        if self.fixtures and self.leds not in (None, len(self.fixtures)):
            raise SettingError("leds", "is one for each of the fixtures; leave it out")
        refuse_overlaps(self.fixtures)

    @property
    def led_count(self) -> int | None:
        return len(self.fixtures) or self.leds

    def why_it_does_not_fit(self, strip: StripSettings) -> str:
        needed = self.start + len(self.fixtures)
        if self.fixtures and needed > strip.leds:
            return f"its fixtures need {needed} LEDs, and strip.leds is {strip.leds}; raise that"
        return super().why_it_does_not_fit(strip)


class Universes:
    def __init__(
        self, fixtures: Fixtures, start_channel: int, fixture_channels: int = UNIVERSE_CHANNELS
    ) -> None:
        """Fixtures' levels are padded to `fixture_channels`: some nodes want a whole universe."""
        self._patch = Patch(fixtures) if fixtures else None
        self._fixture_channels = fixture_channels
        self._skipped = bytes(start_channel - 1)

    def levels(self, pixels: Pixels) -> Iterator[bytes]:
        """Each universe's in turn. No LED is split: 170 RGB or 128 RGBW fit in a whole one."""
        if self._patch:
            yield self._patch.levels(pixels).ljust(self._fixture_channels, b"\0")
            return
        data, channels = pixels.tobytes(), pixels.shape[1]
        first_size = (UNIVERSE_CHANNELS - len(self._skipped)) // channels * channels
        yield self._skipped + data[:first_size]
        size = UNIVERSE_CHANNELS // channels * channels
        for offset in range(first_size, len(data), size):
            yield data[offset : offset + size]
