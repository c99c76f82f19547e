"""What sACN and Art-Net share."""

from collections.abc import Hashable

from beatlight.outputs.dmx.settings import DmxSettings
from beatlight.wires.udp import Host, Port


class NetworkDmxSettings(DmxSettings, frozen=True, kw_only=True):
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
