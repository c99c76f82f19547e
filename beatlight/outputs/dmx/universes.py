"""What the DMX outputs share: LEDs laid out in universes, as a strip or as fixtures."""

from collections.abc import Iterator
from typing import Annotated

from msgspec import Meta

from beatlight.lights import Pixels, StripSettings
from beatlight.lights.settings import MOST_LEDS
from beatlight.outputs.dmx.fixtures import UNIVERSE_CHANNELS, Fixtures, Patch, refuse_overlaps
from beatlight.outputs.network.udp import UdpSettings
from beatlight.settings import SettingError

MOST_UNIVERSES = -(-MOST_LEDS // (UNIVERSE_CHANNELS // 4))
# A DMX cable carries a whole universe no more often than this.
CABLE_FPS = 44

StartChannel = Annotated[
    int, Meta(ge=1, le=UNIVERSE_CHANNELS - 2, description="Where a strip's first LED is")
]


def check_channels(fixtures: Fixtures, start_channel: int, leds: int | None) -> None:
    if fixtures and start_channel != 1:
        raise SettingError("start_channel", "is for a strip; fixtures have an address each")
    if fixtures and leds not in (None, len(fixtures)):
        raise SettingError("leds", "is one for each of the fixtures; leave it out")
    refuse_overlaps(fixtures)


def too_few_leds(fixtures: Fixtures, start: int, strip: StripSettings) -> str:
    if fixtures and (needed := start + len(fixtures)) > strip.leds:
        return f"its fixtures need {needed} LEDs, and strip.leds is {strip.leds}; raise that"
    return ""


class NetworkDmxSettings(UdpSettings, frozen=True, kw_only=True):
    start_channel: StartChannel = 1
    fixtures: Fixtures = ()

    def __post_init__(self) -> None:
        check_channels(self.fixtures, self.start_channel, self.leds)

    @property
    def led_count(self) -> int | None:
        return len(self.fixtures) or self.leds

    def misfit(self, strip: StripSettings) -> str:
        return too_few_leds(self.fixtures, self.start, strip) or super().misfit(strip)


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
