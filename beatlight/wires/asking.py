"""Asks questions over UDP: of one device, or of everything on the local network."""

import socket
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, TypeVar

from beatlight.wires.udp import look_up

# Wi-Fi loses packets, so a question is asked this often, with this long for each answer.
TRIES, ANSWER_S = 3, 0.3
CANVASSING_S = 2.0
BROADCAST = "255.255.255.255"
MOST_BYTES = 4096

Result = TypeVar("Result")


def _replies(
    asker: socket.socket, question: bytes, address: tuple[Any, ...], each_s: float
) -> Iterator[tuple[str, bytes]]:
    """Asks `TRIES` times, and yields every reply with its sender's address."""
    for _ in range(TRIES):
        asker.sendto(question, address)
        deadline = time.monotonic() + each_s
        while (left_s := deadline - time.monotonic()) > 0:
            asker.settimeout(left_s)
            with suppress(TimeoutError, ConnectionResetError):  # Windows, if nobody listens
                reply, sender = asker.recvfrom(MOST_BYTES)
                yield sender[0], reply


def ask(
    host: str, port: int, question: bytes, read: Callable[[bytes], Result | None], own_port: int = 0
) -> Result:
    """Returns the first thing but None that `read` makes of a reply. Raises `TimeoutError`.

    `own_port` is for a device that replies to a fixed port.
    """
    family, address = look_up(host, port)
    with socket.socket(family, socket.SOCK_DGRAM) as asker:
        asker.bind(("", own_port))
        for sender, reply in _replies(asker, question, address, ANSWER_S):
            result = read(reply) if sender == address[0] else None
            if result is not None:
                return result
    raise TimeoutError("it does not answer")


def canvass(
    question: bytes, port: int, group: str = BROADCAST, own_port: int = 0
) -> dict[str, bytes]:
    """Asks the whole local network. Returns each device's latest reply by its address."""
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as asker:
        asker.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
        asker.bind(("", own_port))
        return dict(_replies(asker, question, (group, port), CANVASSING_S / TRIES))


def own_address() -> str:
    """Returns this computer's address on the local network. Nothing is sent to find it."""
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
        probe.connect((BROADCAST, 9))
        return str(probe.getsockname()[0])
