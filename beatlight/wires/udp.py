"""Sends UDP packets to a host, for outputs and clocks alike."""

import math
import select
import socket
import threading
import time
import weakref
from contextlib import suppress
from typing import Annotated, Any

from msgspec import Meta

from beatlight.settings import Mark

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
    Mark.LIVE,
]
Port = Annotated[int, Meta(ge=1, le=65535, description="The receiver's UDP port"), Mark.LIVE]


# The sockets of this program that send from a port of their own choosing.
_bound: weakref.WeakSet[socket.socket] = weakref.WeakSet()
_binding = threading.Lock()


def look_up(host: str, port: int) -> tuple[socket.AddressFamily, tuple[Any, ...]]:
    """Returns a host's address, with its family.

    IPv4 is asked for first and alone. Controllers seldom listen on IPv6, and macOS waits five
    seconds for a `.local` name's IPv6 answer.
    """
    try:
        found = socket.getaddrinfo(host, port, socket.AF_INET, socket.SOCK_DGRAM)
    except socket.gaierror:
        found = socket.getaddrinfo(
            host, port, socket.AF_INET6 if ":" in host else 0, socket.SOCK_DGRAM
        )
    return found[0][0], found[0][4]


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
        family, self._address = look_up(self._host, self._port)
        self._socket = socket.socket(family, socket.SOCK_DGRAM)
        self._socket.setblocking(False)  # a timeout would add a system call to every packet
        if self._address[0] != self._host:
            self._look_up_due = time.monotonic() + LOOK_UP_EVERY_S

    def send_from(self, port: int) -> None:
        """Sends from this port unless another program listens on it, and otherwise from any.

        The socket that was bound last gets a port's packets. So this one never binds a port that
        is in use, and it lets a program that starts later bind it too.
        """
        own = self._socket
        if own is None or (port == self._port and self._is_to_this_machine(own)):
            return
        with _binding, suppress(OSError):
            for other in _bound:
                if other.fileno() >= 0 and (other.family, other.getsockname()[1]) == (
                    own.family,
                    port,
                ):
                    self._socket = other.dup()
                    _bound.add(self._socket)
                    return own.close()
            own.bind(("", port))
            own.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            _bound.add(own)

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
        """Tells whether the receiver is this computer. Sharing its port would take its packets."""
        with suppress(OSError), socket.socket(sender.family, sender.type) as probe:
            probe.bind((self._address[0], 0))
            return True
        return False

    def _look_up_again(self, family: int) -> None:
        """Looks the host's name up, and switches over if its address has changed."""
        with suppress(OSError):  # the old address is the best there is
            answers = socket.getaddrinfo(self._host, self._port, family, socket.SOCK_DGRAM)
            found = [each[4] for each in answers]
            if self._address not in found:
                self._address = found[0]
        self._look_up_due = time.monotonic() + LOOK_UP_EVERY_S
