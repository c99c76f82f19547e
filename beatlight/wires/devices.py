"""Writes bytes to a device that may be unplugged: a serial port, or a raw one such as ALSA's."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Protocol

from msgspec import Meta

from beatlight.errors import BeatlightError
from beatlight.installing import pip_command

# A device that takes nothing for this long is closed and opened again.
WRITING_S = 1.0

DevicePath = Annotated[
    str,
    Meta(
        pattern=r"^(/[^\x00-\x1f]+|COM\d+)\Z",
        max_length=255,
        title="a device such as /dev/ttyUSB0 or COM3",
    ),
]


class Wire(Protocol):
    """A wire is anything that bytes can be written to, and that can be closed."""

    def write(self, data: bytes, /) -> object: ...

    def close(self) -> None: ...


class RawDevice:
    """A device file that is no serial port, such as an ALSA raw MIDI device."""

    def __init__(self, descriptor: int) -> None:
        self._descriptor = descriptor

    def write(self, data: bytes) -> None:
        if os.write(self._descriptor, data) != len(data):
            raise OSError("the message was cut short")

    def close(self) -> None:
        os.close(self._descriptor)


def open_device(path: str, baud: int) -> Wire:
    """Opens a serial port or a raw device for writing. `baud` applies to serial ports only.

    It raises `OSError` if plugging the device in may help, and `BeatlightError` if a person is
    needed.
    """
    if os.name != "posix":
        return _open_serial(path, baud)
    with _explained(path):
        mode = os.stat(path).st_mode
        if not (stat.S_ISCHR(mode) or stat.S_ISFIFO(mode)):
            raise BeatlightError(f"{path} is no device, and is left alone; check the path")
        descriptor = os.open(path, os.O_WRONLY | os.O_NONBLOCK | os.O_NOCTTY)
    if not os.isatty(descriptor):
        return RawDevice(descriptor)
    try:
        return _open_serial(path, baud)
    finally:
        os.close(descriptor)  # only now: the last close hangs up, which restarts some boards


def _open_serial(path: str, baud: int) -> Wire:
    try:
        import serial
    except ImportError:
        raise BeatlightError(f"{path} needs pyserial; run: {pip_command('pyserial')}") from None
    try:
        return serial.Serial(path, baud, write_timeout=WRITING_S)
    except (ValueError, NotImplementedError):
        raise BeatlightError(f"{path} cannot run at {baud} baud; check the device") from None


@contextmanager
def _explained(path: str) -> Iterator[None]:
    """Turns a missing or forbidden device into an error with advice."""
    try:
        yield
    except FileNotFoundError:
        raise OSError("there is no such device; plug it in, or check the path") from None
    except PermissionError:
        problem = f"{path} may not be written; run `beatlight doctor` for the group to join"
        raise BeatlightError(problem) from None
