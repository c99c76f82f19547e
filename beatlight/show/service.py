"""Speaks to systemd: readiness, status text and the watchdog. Without systemd it does nothing."""

import math
import os
import socket
import sys
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import msgspec

from beatlight.config import Config
from beatlight.config.room import lights_of
from beatlight.config.writing import in_full
from beatlight.errors import printable
from beatlight.replacing import write_secret
from beatlight.show.loop import Show, Turn

REPORT_EVERY_S = 1.0
# Names a file that holds the wiring for as long as LEDs may be lit. After a crash the unit blanks
# the strip from it, because the settings file may have been changed or broken meanwhile.
WIRING_VARIABLE = "BEATLIGHT_LIT_WIRING"


def output_is_logged() -> bool:
    """Tells whether standard output ends up in a service's log."""
    if "NOTIFY_SOCKET" in os.environ:
        return not os.isatty(1)
    with suppress(OSError, ValueError):
        file = os.fstat(sys.stdout.fileno())
        return os.environ.get("JOURNAL_STREAM") == f"{file.st_dev}:{file.st_ino}"
    return False


def status_text(turn: Turn, failing: Iterable[str]) -> str:
    """Returns the line that `systemctl status` shows: the tempo, the level and what fails."""
    heard = turn.heard
    if turn.hearing:
        tempo = f"{heard.bpm:.1f} BPM" if heard.locked else "no beat"
        status = f"{tempo}, input {heard.level_db:.0f} dB" + ", clipping" * heard.clipping
    else:
        status = f"waiting for the {'microphone' if turn.source.kind == 'microphone' else 'sound'}"
    return printable(status + "".join(f"; {output} is failing" for output in failing))


def _wiring(config: Config) -> dict[str, object]:
    """Returns settings that name every light and its length, and need no other file."""
    own = [light for light in lights_of(config) if light.entry[0] == "lights"]
    shapeless = [light.output.without_files() for light in own]
    outputs = in_full(config.outputs)
    return {"strip": config.strip, "outputs": outputs, "lights": in_full(tuple(shapeless))}


class Service:
    """Reports to systemd after turns of the loop, so its watchdog is fed only while frames are."""

    def __init__(self, show: Show) -> None:
        self._show = show
        address = os.environ.get("NOTIFY_SOCKET", "")
        self._address = "\0" + address[1:] if address.startswith("@") else address
        self._socket: socket.socket | None = None
        if address and hasattr(socket, "AF_UNIX"):
            self._socket = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
            self._socket.setblocking(False)
        watchdog_us = os.environ.get("WATCHDOG_USEC", "")
        watchdog_s = int(watchdog_us) / 1e6 if watchdog_us.isdecimal() else math.inf
        self._every_s = min(REPORT_EVERY_S, watchdog_s / 4)
        self._due = -math.inf
        self._ready = False
        self._wiring_path = os.environ.get(WIRING_VARIABLE)
        self._noted: object = None

    def __call__(self, turn: Turn) -> None:
        if self._wiring_path and self._show.config is not self._noted:
            self._note_wiring(Path(self._wiring_path))
        now = time.monotonic()
        if self._socket and now >= self._due:
            self._due = now + self._every_s
            status = status_text(turn, self._show.fanout.failing())
            self._ready |= self._send("READY=1\n" * (not self._ready) + f"STATUS={status}")
            self._send("WATCHDOG=1")

    def close(self) -> None:
        self._send("STOPPING=1\nSTATUS=stopped")
        if self._socket:
            self._socket.close()

    def _note_wiring(self, path: Path) -> None:
        """Writes down which lights are lit, so that they can be darkened after a crash."""
        self._noted = config = self._show.config
        with suppress(OSError):  # JSON is YAML too, and the folder is in memory, so this is quick
            write_secret(path, msgspec.json.encode(_wiring(config)))

    def _send(self, message: str) -> bool:
        """Sends systemd a message, and tells whether that worked."""
        if self._socket:
            with suppress(OSError):  # systemd is busy; the next report follows shortly
                return self._socket.sendto(message.encode(), self._address) > 0
        return False
