"""`hue`: an entertainment area of a Philips Hue bridge, streamed to over DTLS."""

import struct
import time
from functools import partial
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from beatlight.errors import BeatlightError, printable
from beatlight.installing import pip_command
from beatlight.lights import StripSettings
from beatlight.outputs.lamps.base import Lamp, PuttingBack, mapped
from beatlight.outputs.lamps.colours import Amounts, as_picked, scaled
from beatlight.outputs.lamps.hue_bridge import Area, Bridge
from beatlight.outputs.lamps.pairings import Pairings
from beatlight.outputs.lamps.settings import HueSettings
from beatlight.outputs.network.discovery import find_services
from beatlight.settings import comparable

if TYPE_CHECKING:
    from beatlight.wires.dtls import DtlsSender

SERVICE = "_hue._tcp.local."
HEADER = struct.Struct(">9sBxB4x36s")  # HueStream, version 2, a count, RGB as 0, and the area
CHANNEL = struct.Struct(">B3H")
BETWEEN_LAMPS_S = 0.1  # outside a stream, a bridge passes on ten changes a second


class Hue(Lamp[HueSettings]):
    """Streams to the lamps of one entertainment area.

    The bridge passes on 25 frames a second, and wants twice as many, even if they are alike.
    """

    delay_s = 0.06  # unmeasured
    frames_per_s, repeat_s = 50, 0
    closing_s = 6.0  # an area has up to twenty lamps, which may each need putting back

    def __init__(self, settings: HueSettings, strip: StripSettings) -> None:
        if not find_spec("OpenSSL"):
            raise BeatlightError(f"Hue needs pyOpenSSL; run: {pip_command('pyopenssl<27')}")
        super().__init__(settings, strip)
        self._stream: DtlsSender | None = None
        self._count = 0

    @classmethod
    def find(cls) -> list[HueSettings]:
        return [
            HueSettings(name=it.name, host=it.address, http_port=it.http_port)
            for it in find_services(SERVICE)
        ]

    def pair(self) -> bool:
        return self._reach_bridge().pair()

    def area_names(self) -> list[str]:
        """Asks the bridge for the names of the areas that have lamps."""
        return [area.name for area in self._reach_bridge().areas() if area.channels]

    def connect(self) -> None:
        self._bridge = self._reach_bridge()
        self._identity, self._key = self._bridge.stream_keys()
        self._read_area()

    def remember(self) -> PuttingBack:
        self._refuse_if_busy()
        return partial(self._put_back_as, self._area, self._bridge.lamps(self._area))

    def take(self) -> None:
        from beatlight.wires.dtls import DtlsSender  # slow to import

        self._end_stream()
        self._read_area()  # editing an area in the app ends its stream
        self._refuse_if_busy()
        self._bridge.switch_stream(self._area, "start")
        host, port = self.settings.host, self.settings.port
        self._stream = DtlsSender(host, port, self._identity.encode(), self._key)

    def show(self, amounts: Amounts, fade_s: float) -> None:
        assert self._stream
        self._count = (self._count + 1) % 256
        packet = HEADER.pack(b"HueStream", 2, self._count, self._area.id.encode())
        # The area may have gained a lamp since this frame was fitted to it.
        colours = scaled(as_picked(amounts), 0xFFFF).tolist()
        for channel, colour in zip(self._area.channels, colours, strict=False):
            packet += CHANNEL.pack(channel.channel_id, *colour)
        self._stream.send(packet)

    def is_listening(self) -> bool:
        return self._streamers().get(self._area.id) == self._identity

    def _reach_bridge(self) -> Bridge:
        return Bridge(self.settings, Pairings(self.settings_path))

    def _read_area(self) -> None:
        """Asks for the chosen area, and takes its lamps' positions as the light's shape."""
        areas, wanted = [it for it in self._bridge.areas() if it.channels], self.settings.area
        if not areas:
            raise BeatlightError(f"{self} has no entertainment area; make one in the Hue app")
        named = [it for it in areas if not wanted or comparable(it.name) == comparable(wanted)]
        if not named:
            names = ", ".join(area.name for area in areas)
            raise BeatlightError(printable(f'{self} has no area "{wanted}"; use {names}'))
        self._area, self.pixel_count = named[0], len(named[0].channels)
        # Seen from above and behind, what is higher or further forward is further up.
        places = [channel.position for channel in self._area.channels]
        self.found_shape = mapped([(it.x, it.y + it.z) for it in places], are_lamps=True)

    def _streamers(self) -> dict[str, str]:
        """Returns who streams to each area that is active."""
        return {
            area.id: area.active_streamer.rid if area.active_streamer else self._identity
            for area in self._bridge.areas()
            if area.status == "active"
        }

    def _refuse_if_busy(self) -> None:
        """Raises `OSError` if another program or another area has the bridge's stream."""
        if self._streamers() not in ({}, {self._area.id: self._identity}):
            raise OSError("the bridge plays one stream at a time, and has another; end that one")

    def _end_stream(self) -> None:
        stream, self._stream = self._stream, None
        if stream:
            stream.close()

    def _put_back_as(self, area: Area, lamps: dict[str, dict[str, Any]]) -> None:
        """Ends the stream, and then sets each lamp that the bridge has not put back by itself."""
        self._end_stream()
        streamer = self._streamers().get(area.id)
        if streamer not in (None, self._identity):
            return  # another program has taken the lamps over
        if streamer:
            self._bridge.switch_stream(area, "stop")
        for lamp_id, now in self._bridge.lamps(area).items():
            if now != lamps.get(lamp_id, now):
                self._bridge.set_lamp(lamp_id, lamps[lamp_id])
                time.sleep(BETWEEN_LAMPS_S)
