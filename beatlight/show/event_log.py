"""Writes `--events` as JSON lines, on a thread, so that a slow reader never stalls the lights."""

import json
import logging
import os
import queue
import stat
import threading
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from beatlight.errors import UsageError
from beatlight.show.loop import Turn
from beatlight.tracking.events import EventTeller

QUEUE_LINES = 256
CLOSING_S = 0.2
STANDARD_OUTPUT = "-"

log = logging.getLogger(__name__)


def refuse_to_overwrite(target: str, in_use: Mapping[str, Path | str | None]) -> None:
    """Raises `UsageError` if the events would be written over a file that the show reads.

    `in_use` has those files, by what they are to it.
    """
    for role, path in in_use.items():
        if path and target != STANDARD_OUTPUT and _is_same_file(target, path):
            raise UsageError(f"--events {target} would overwrite {role}; name another file")


def _is_same_file(one: str, other: Path | str) -> bool:
    try:
        return os.path.samefile(one, other) and os.path.isfile(one)
    except OSError:
        return os.path.realpath(one) == os.path.realpath(other)


class EventLog:
    """Writes the events of each turn of the loop to a file, a named pipe or standard output.

    An earlier run's file stays whole until there is an event, or the show has ended well.
    """

    def __init__(self, target: str) -> None:
        self._target = target
        self._teller = EventTeller()
        self._has_reader = self._failed = False
        self._lines: queue.Queue[bytes] = queue.Queue(QUEUE_LINES)
        try:
            # Opening a named pipe waits for its reader, so that is left to the thread.
            is_pipe = Path(target).exists() and stat.S_ISFIFO(os.stat(target).st_mode)
            self._is_named_pipe = is_pipe and target != STANDARD_OUTPUT
            self._descriptor = None if self._is_named_pipe else self._open()
        except OSError as error:
            raise UsageError(
                f"--events {target}: {error.strerror}; name a file that can be written"
            ) from None
        self._thread = threading.Thread(target=self._write_lines, name="events", daemon=True)
        self._thread.start()

    def __call__(self, turn: Turn) -> None:
        for event in self._teller.tell(turn.heard, turn.beats):
            if self._has_reader or not self._is_named_pipe:  # old beats are no use to a new reader
                with suppress(queue.Full):
                    self._lines.put_nowait(json.dumps(event).encode() + b"\n")

    def __enter__(self) -> "EventLog":
        return self

    def __exit__(self, error_type: type[BaseException] | None, *_: object) -> None:
        self._failed = error_type is not None
        with suppress(queue.Full):
            self._lines.put_nowait(b"")
        self._thread.join(CLOSING_S)

    def _open(self) -> int:
        if self._target == STANDARD_OUTPUT:
            return os.dup(1)
        return os.open(self._target, os.O_WRONLY | os.O_CREAT, 0o666)

    def _write_lines(self) -> None:
        """Writes until the show ends. If a named pipe loses its reader, it waits for the next."""
        while True:
            try:
                return self._write_to(
                    self._open() if self._descriptor is None else self._descriptor
                )
            except OSError as error:
                if not (self._is_named_pipe and isinstance(error, BrokenPipeError)):
                    message = "events are no longer written (%s); the lights go on"
                    return log.warning(message, error.strerror)
                self._has_reader = False  # the next one is waited for

    def _write_to(self, descriptor: int) -> None:
        """Writes the queued lines to one open file. A plain file is emptied first."""
        with open(descriptor, "wb", buffering=0) as file:
            self._has_reader = True
            line = self._lines.get()
            is_file = stat.S_ISREG(os.fstat(descriptor).st_mode)
            if is_file and self._target != STANDARD_OUTPUT and (line or not self._failed):
                file.truncate(0)
            while line:
                file.write(line)
                line = self._lines.get()
