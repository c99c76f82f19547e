"""Asks questions over UDP: of one device, or of everything on the local network."""

import socket
import threading
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, suppress
from queue import SimpleQueue
from typing import Any, TypeVar

from beatlight.wires.udp import look_up

# Wi-Fi loses packets, so a question is asked this often, with this long for each answer.
TRIES, ANSWER_S = 3, 0.3
CANVASSING_S = 2.0
BROADCAST = "255.255.255.255"
MOST_BYTES = 4096
# An asker looks this often for a reply that another has taken from their port.
INBOX_EVERY_S = 0.02

Result = TypeVar("Result")
Reply = tuple[str, bytes]  # its sender's address, and the packet
Inbox = SimpleQueue[Reply]


class _Port:
    """A UDP port of this computer. All who ask through it at once get each of its replies."""

    def __init__(self, family: int, number: int) -> None:
        self.inboxes: list[Inbox] = []
        self.socket = socket.socket(family, socket.SOCK_DGRAM)
        try:
            self.socket.settimeout(INBOX_EVERY_S)
            self.socket.bind(("", number))
        except OSError:
            self.socket.close()
            raise

    def replies(
        self, inbox: Inbox, question: bytes, address: tuple[Any, ...], each_s: float
    ) -> Iterator[Reply]:
        """Asks `TRIES` times, and yields every reply that comes meanwhile."""
        for _ in range(TRIES):
            self.socket.sendto(question, address)
            deadline = time.monotonic() + each_s
            while time.monotonic() < deadline:
                with suppress(TimeoutError, ConnectionResetError):  # Windows, if nobody listens
                    reply, sender = self.socket.recvfrom(MOST_BYTES)
                    for each in tuple(self.inboxes):
                        each.put((sender[0], reply))
                while not inbox.empty():
                    yield inbox.get()


_open_ports: dict[Hashable, _Port] = {}
_opening = threading.Lock()


@contextmanager
def _listening(family: int, number: int) -> Iterator[tuple[_Port, Inbox]]:
    """Gives a port, which is any free one for 0, and an inbox for its replies.

    A fixed port is shared, so that a device that is off keeps no other waiting for it.
    """
    inbox: Inbox = SimpleQueue()
    key = (family, number) if number else inbox
    with _opening:
        port = _open_ports[key] = _open_ports.get(key) or _Port(family, number)
        port.inboxes.append(inbox)
    try:
        yield port, inbox
    finally:
        with _opening:
            port.inboxes.remove(inbox)
            if not port.inboxes:
                _open_ports.pop(key).socket.close()


def ask(
    host: str, port: int, question: bytes, read: Callable[[bytes], Result | None], own_port: int = 0
) -> Result:
    """Returns the first thing but None that `read` makes of a reply. Raises `TimeoutError`.

    `own_port` is for a device that replies to a fixed port.
    """
    family, address = look_up(host, port)
    with _listening(family, own_port) as (asker, inbox):
        for sender, reply in asker.replies(inbox, question, address, ANSWER_S):
            result = read(reply) if sender == address[0] else None
            if result is not None:
                return result
    raise TimeoutError("it does not answer")


def canvass(
    question: bytes, port: int, group: str = BROADCAST, own_port: int = 0
) -> dict[str, bytes]:
    """Asks the whole local network. Returns each device's latest reply by its address."""
    with _listening(socket.AF_INET, own_port) as (asker, inbox):
        asker.socket.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
        return dict(asker.replies(inbox, question, (group, port), CANVASSING_S / TRIES))


def own_address() -> str:
    """Returns this computer's address on the local network. Nothing is sent to find it."""
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
        probe.connect((BROADCAST, 9))
        return str(probe.getsockname()[0])
