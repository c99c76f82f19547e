"""Logs on standard error: one line for each event, and a traceback for an unexpected error."""

import io
import logging
import os
import queue
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from beatlight.errors import printable
from beatlight.redaction import redact
from beatlight.terminals import is_terminal

# A fault that comes and goes all night must not wear out an SD card. Each allowance is a burst
# of lines, and the seconds in which one more is earned.
SAME_LINE = (3, 600.0)
ALL_LINES = (40, 60.0)
REMEMBERED_LINES = 256
QUEUE_LINES = 64
CLOSING_S = 0.2
REPORT_IT = "This is a bug. Please report it, with what `beatlight doctor --report` prints."

log = logging.getLogger("beatlight")


def _is_debugging() -> bool:
    return log.level == logging.DEBUG


class _Formatter(logging.Formatter):
    """Writes nothing that a terminal would obey, and no secret in a traceback or a debug line."""

    def format(self, record: logging.LogRecord) -> str:
        lines, source = [record.getMessage()], "beatlight"
        if _is_debugging():
            source = f"{self.formatTime(record, '%H:%M:%S')}.{record.msecs:03.0f} {record.name}"
        if record.exc_info or _is_debugging():
            lines = [redact(lines[0])]
        if record.exc_info:
            lines += redact(self.formatException(record.exc_info)).splitlines()
            lines += [REPORT_IT] if record.levelno >= logging.ERROR else []
        erase_simulator = "\r\x1b[0m\x1b[J" if is_terminal(sys.stderr) else ""
        return f"{erase_simulator}{source}: " + "\n  ".join(map(printable, lines))


def _log_thread_error(failure: threading.ExceptHookArgs) -> None:
    if failure.exc_type is not SystemExit:
        name = failure.thread.name if failure.thread else "unknown"
        log.error('the thread "%s" ended unexpectedly', name, exc_info=failure.exc_value)


def _keep_standard_error() -> None:
    """Gives the log a descriptor of its own: sounddevice silences number 2 as PortAudio starts."""
    if sys.stderr is sys.__stderr__ and sys.stderr:
        sys.stderr = open(  # noqa: SIM115 - open for as long as the process lives
            os.dup(2), "w", 1, sys.stderr.encoding, "backslashreplace", closefd=False
        )


def start_logging(debug: bool) -> None:
    """Sends the log to standard error, with the errors that end any thread."""
    _keep_standard_error()
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name that the terminal cannot show is no error
        sys.stdout.reconfigure(errors="backslashreplace")
    handler = logging.StreamHandler()
    handler.setFormatter(_Formatter())
    log.handlers = [handler]
    log.setLevel(logging.DEBUG if debug else logging.INFO)
    threading.excepthook = _log_thread_error


class _Allowance:
    """A token bucket. It allows a burst of lines, and then one more every `earning_s`."""

    def __init__(self, burst: int, earning_s: float) -> None:
        self._burst, self._earning_s = burst, earning_s
        self._full_at = float("-inf")

    def take(self, now: float) -> bool:
        """Uses up one line of the allowance, and tells whether there was one left."""
        full_at = max(self._full_at, now) + self._earning_s
        if full_at - now > (self._burst + 1e-6) * self._earning_s:
            return False
        self._full_at = full_at
        return True


class RateLimit:
    """Limits how often one line is logged, and how many lines are logged in all."""

    def __init__(self) -> None:
        self._all = _Allowance(*ALL_LINES)
        self._each: dict[str, _Allowance] = {}
        self._left_out = 0

    def admit(self, line: str, now: float) -> str | None:
        """Returns the line as it should be logged, or None if it should be left out."""
        if len(self._each) > REMEMBERED_LINES:
            self._each.clear()
        same = self._each.setdefault(line, _Allowance(*SAME_LINE))
        if not (same.take(now) and self._all.take(now)):
            self._left_out += 1
            return None
        left_out, self._left_out = self._left_out, 0
        return f"{line} [{left_out} earlier line(s) left out]" if left_out else line


class _Unattended(logging.Handler):
    """Writes the log from a thread. `QueueListener` would hang the exit if that were blocked."""

    def __init__(self) -> None:
        super().__init__()
        self.setFormatter(_Formatter())
        self._limit = RateLimit()
        self._lines: queue.Queue[str] = queue.Queue(QUEUE_LINES)
        self._thread = threading.Thread(target=self._write_lines, name="log", daemon=True)
        self._thread.start()

    def emit(self, record: logging.LogRecord) -> None:
        line: str | None = self.format(record)
        if line and not hasattr(record, "asked_for") and not _is_debugging():
            line = self._limit.admit(line, time.monotonic())
        if line:
            with suppress(queue.Full):
                self._lines.put_nowait(line + "\n")

    def finish(self) -> None:
        """Gives the thread a moment to write the lines that are waiting."""
        with suppress(queue.Full):
            self._lines.put_nowait("")
        self._thread.join(CLOSING_S)

    def _write_lines(self) -> None:
        while line := self._lines.get():
            with suppress(OSError):
                if sys.platform == "win32":  # only Python's own stream speaks Unicode there
                    sys.stderr.write(line)
                else:  # unbuffered: a write that is stuck must not hold a lock that the exit needs
                    data = line.encode(sys.stderr.encoding, "backslashreplace")
                    os.write(sys.stderr.fileno(), data)


@contextmanager
def unattended_logging() -> Iterator[None]:
    """Limits how much is logged, unless debugging, and keeps logging from ever waiting."""
    handler = _Unattended()
    before, log.handlers = log.handlers, [handler]
    try:
        yield
    finally:
        log.handlers = before
        handler.finish()
