"""`opc`: Open Pixel Control over TCP, as a Fadecandy's server takes it."""

import socket
import struct
from typing import Annotated

from msgspec import Meta

from beatlight.plugin import Frame, Host, Output, OutputSettings, Port

HEADER = struct.Struct(">BBH")  # channel, command, and how many bytes follow
SET_PIXELS = 0
MOST_LEDS = 0xFFFF // 3
TIMEOUT_S = 2


class OpcSettings(OutputSettings, frozen=True, kw_only=True, tag="opc"):
    """The server's address. Since `host` is a `Host`, the page can add a light of this type."""

    host: Host = "127.0.0.1"
    port: Port = 7890
    channel: Annotated[int, Meta(ge=0, le=255, description="0 is all of the server's")] = 0


class Opc(Output[OpcSettings]):
    """Sends frames to the server. It may wait, and after an error it is opened again."""

    _connection: socket.socket | None = None

    def open(self) -> None:
        address = self.settings.host, self.settings.port
        self._connection = socket.create_connection(address, TIMEOUT_S)
        self._connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def send(self, frame: Frame) -> None:
        data = frame.pixels[:MOST_LEDS, :3].tobytes()
        if self._connection:
            header = HEADER.pack(self.settings.channel, SET_PIXELS, len(data))
            self._connection.sendall(header + data)

    def close(self) -> None:
        if self._connection:
            self._connection.close()
