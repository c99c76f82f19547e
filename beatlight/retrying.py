"""Tries again what has failed. A problem is logged once, and again only if it changes."""

import logging
import threading
from collections.abc import Callable

from beatlight.errors import BeatlightError

RETRY_S = 2.0


class ProblemLog:
    """Remembers what is wrong with one thing, so that the log gets only the changes."""

    def __init__(self, log: logging.Logger) -> None:
        self.problem = ""  # empty while it works
        self._log = log

    def note(self, problem: str, line: str, error: Exception | None = None) -> None:
        """Logs `line` if `problem` is new. An `error` that nobody foresaw adds its traceback."""
        if problem != self.problem:
            is_foreseen = isinstance(error, OSError | BeatlightError)
            self._log.warning("%s", line, exc_info=None if is_foreseen else error)
        self.problem = problem

    def clear(self, line: str = "") -> None:
        """Notes that it works. If it did not before, `line` is logged."""
        if self.problem and line:
            self._log.info("%s", line)
        self.problem = ""


def keep_trying(
    attempt: Callable[[], object],
    on_failure: Callable[[Exception], float | None],
    stopping: threading.Event,
) -> None:
    """Calls `attempt` until it returns or `stopping` is set.

    Whatever it raises goes to `on_failure`, which returns the seconds to wait, or None to give up.
    """
    while True:
        try:
            attempt()
            return
        except Exception as error:
            wait_s = on_failure(error)
        if wait_s is None or stopping.wait(wait_s):
            return
