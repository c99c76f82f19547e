"""The keys of each thing that carries DMX: two network protocols, and two USB adapters."""

import os
from collections.abc import Hashable
from typing import Annotated

from msgspec import Meta

from beatlight.errors import printable
from beatlight.lights import StripSettings
from beatlight.outputs.dmx.fixtures import UNIVERSE_CHANNELS
from beatlight.outputs.dmx.settings import DmxSettings
from beatlight.outputs.dmx.universes import CABLE_FPS, MOST_UNIVERSES
from beatlight.wires.devices import DevicePath
from beatlight.wires.udp import Host, Port

LAST_SACN_UNIVERSE, LAST_ART_NET_UNIVERSE = 63_999, 32_767
ART_NET_PORT = 6454


class NetworkDmxSettings(DmxSettings, frozen=True, kw_only=True):
    """A light on a universe that is sent over the network."""

    host: Host = "127.0.0.1"
    port: Port
    universe: int = 1

    @property
    def label(self) -> str:
        return f"{super().label} to {self.host}:{self.port}"

    @property
    def first_universe(self) -> int:
        return self.universe

    @property
    def receiver(self) -> Hashable:
        return type(self), self.host.lower(), self.port


class SacnSettings(NetworkDmxSettings, frozen=True, kw_only=True, tag="sacn"):
    """A light behind an sACN (E1.31) node or controller."""

    port: Port = 5568
    universe: Annotated[
        int,
        Meta(
            ge=1,
            le=LAST_SACN_UNIVERSE - MOST_UNIVERSES,
            description="The first universe that it fills",
        ),
    ] = 1
    priority: Annotated[int, Meta(ge=0, le=200, description="The highest sender wins")] = 100
    max_fps: Annotated[float, Meta(ge=1, le=240, description="DMX gateways take 44")] = CABLE_FPS


class ArtNetSettings(NetworkDmxSettings, frozen=True, kw_only=True, tag="artnet"):
    """A light behind an Art-Net node or controller."""

    port: Port = ART_NET_PORT
    universe: Annotated[
        int,
        Meta(
            ge=0,
            le=LAST_ART_NET_UNIVERSE - MOST_UNIVERSES,
            description="The first universe that it fills",
        ),
    ] = 1


class CableSettings(DmxSettings, frozen=True, kw_only=True):
    """A light on the one universe of a USB adapter."""

    device: DevicePath = "/dev/ttyUSB0"

    @property
    def label(self) -> str:
        return f"{super().label} on {printable(self.device)}"

    @property
    def receiver(self) -> Hashable:
        return type(self), os.path.normpath(self.device)

    def why_it_does_not_fit(self, strip: StripSettings) -> str:
        if len(self.shared_packets(strip)) > 1:
            room = (UNIVERSE_CHANNELS + 1 - self.start_channel) // strip.channels
            return f"has room for {room} LEDs in its one universe; set its leds to that or less"
        return super().why_it_does_not_fit(strip)


class EnttecSettings(CableSettings, frozen=True, kw_only=True, tag="enttec"):
    """A light behind an Enttec DMX USB Pro."""


class OpenDmxSettings(CableSettings, frozen=True, kw_only=True, tag="opendmx"):
    """A light on an Open DMX cable."""
