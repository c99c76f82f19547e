"""Logs: one line each, on standard error."""

import io
import logging
import sys

from beatlight.errors import printable


class _OneLine(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        erase_simulator = "\r\x1b[0m\x1b[J" if sys.stderr.isatty() else ""
        return f"{erase_simulator}beatlight: {printable(record.getMessage())}"


def start_logging() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name that the terminal cannot show is no error
        sys.stdout.reconfigure(errors="backslashreplace")
    handler = logging.StreamHandler()
    handler.setFormatter(_OneLine())
    logger = logging.getLogger("beatlight")
    logger.handlers = [handler]
    logger.setLevel(logging.INFO)
