"""What sACN and Art-Net share."""

from beatlight.outputs.dmx.universes import DmxSettings
from beatlight.wires.udp import Host, Port


class NetworkDmxSettings(DmxSettings, frozen=True, kw_only=True):
    host: Host = "127.0.0.1"
    port: Port
    universe: int = 1

    @property
    def label(self) -> str:
        return f"{super().label} to {self.host}:{self.port}"
