"""What the network outputs share."""

import socket
from abc import abstractmethod
from collections.abc import Iterable
from typing import Annotated, Any, TypeVar

from msgspec import Meta

from beatlight.outputs.base import Frame, Output, OutputSettings

Host = Annotated[
    str,
    Meta(
        pattern=r"^([\w-]{1,63}(\.[\w-]{1,63})*\.?|[0-9A-Fa-f:.]*:[0-9A-Fa-f:.]*:[\w:.%]*)$",
        max_length=253,
        title="a host name or IP address, with no http:// or port",
        description="The receiver's name or address",
    ),
]
Port = Annotated[int, Meta(ge=1, le=65535, description="The receiver's UDP port")]


class UdpSettings(OutputSettings, frozen=True, kw_only=True):
    host: Host = "127.0.0.1"
    port: Port


SettingsT = TypeVar("SettingsT", bound=UdpSettings)


class UdpOutput(Output[SettingsT]):
    _socket: socket.socket | None = None
    _address: tuple[Any, ...] = ()

    def __str__(self) -> str:
        return f"{super().__str__()} to {self.settings.host}:{self.settings.port}"

    def open(self) -> None:
        found = socket.getaddrinfo(self.settings.host, self.settings.port, type=socket.SOCK_DGRAM)
        # LED controllers seldom listen on IPv6.
        family, kind, _, _, self._address = max(found, key=lambda each: each[0] == socket.AF_INET)
        self._socket = socket.socket(family, kind)

    @abstractmethod
    def packets(self, frame: Frame) -> Iterable[bytes]: ...

    def send(self, frame: Frame) -> None:
        for packet in self.packets(frame):
            self.transmit(packet)

    def transmit(self, packet: bytes) -> None:
        if self._socket:
            self._socket.sendto(packet, self._address)

    def close(self) -> None:
        if self._socket:
            self._socket.close()
            self._socket = None
