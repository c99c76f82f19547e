"""Sends UDP packets to a host, for outputs and clocks alike."""

import math
import select
import socket
import threading
import time
from contextlib import suppress
from typing import Annotated, Any

from msgspec import Meta

# A controller that restarts may get a new address, and UDP would never notice.
LOOK_UP_EVERY_S = 20.0
# Sending blocks once packets pile up for a network that is not taking them.
SENDING_S = 1.0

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


class UdpSender:
    """Sends to a host, and follows its name to a new address."""

    def __init__(self, host: str, port: int) -> None:
        self._host, self._port = host, port
        self._socket: socket.socket | None = None
        self._address: tuple[Any, ...] = ()
        self._look_up_due = math.inf

    def __str__(self) -> str:
        return f"{self._host}:{self._port}"

    def open(self) -> None:
        found = socket.getaddrinfo(self._host, self._port, type=socket.SOCK_DGRAM)
        # LED controllers seldom listen on IPv6.
        family, kind, _, _, self._address = max(found, key=lambda each: each[0] == socket.AF_INET)
        self._socket = socket.socket(family, kind)
        self._socket.setblocking(False)  # a timeout would add a system call to every packet
        if self._address[0] != self._host:
            self._look_up_due = time.monotonic() + LOOK_UP_EVERY_S

    def send_from(self, port: int) -> None:
        """Sends from this port if it can be had, and otherwise from any."""
        if self._socket and not (port == self._port and self._is_to_this_machine(self._socket)):
            with suppress(OSError):
                self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
                self._socket.bind(("", port))

    def send(self, *packets: bytes) -> None:
        if not self._socket:
            return
        for packet in packets:
            try:
                self._socket.sendto(packet, self._address)
            except BlockingIOError:
                select.select([], [self._socket], [], SENDING_S)
                self._socket.sendto(packet, self._address)
        if time.monotonic() > self._look_up_due:  # aside: an answer can take seconds
            family, self._look_up_due = self._socket.family, math.inf
            threading.Thread(target=self._look_up_again, args=(family,), daemon=True).start()

    def close(self) -> None:
        if self._socket:
            self._socket.close()
            self._socket = None

    def _is_to_this_machine(self, sender: socket.socket) -> bool:
        """Then a sender on the receiver's own port would be handed its packets."""
        with suppress(OSError), socket.socket(sender.family, sender.type) as probe:
            probe.bind((self._address[0], 0))
            return True
        return False

    def _look_up_again(self, family: int) -> None:
        with suppress(OSError):  # the old address is the best there is
            answers = socket.getaddrinfo(self._host, self._port, family, socket.SOCK_DGRAM)
            if self._address not in (found := [each[4] for each in answers]):
                self._address = found[0]
        self._look_up_due = time.monotonic() + LOOK_UP_EVERY_S
