"""Wakes the frame loop from its rest."""

import threading
from contextlib import suppress


class Doorbell:
    """Lets any thread, or a signal handler, end one thread's wait early.

    An `Event` can deadlock if a signal handler sets it. A `SimpleQueue` cannot, but on Python 3.11
    its `get` waits for ever if the timeout runs out during a signal handler.
    """

    def __init__(self) -> None:
        self._silence = threading.Lock()
        self._silence.acquire()

    def ring(self) -> None:
        with suppress(RuntimeError):  # it has rung already
            self._silence.release()

    def wait(self, timeout_s: float) -> bool:
        """Tells whether it has rung, waiting up to this long. With no time left it says no."""
        return timeout_s > 0 and self._silence.acquire(timeout=timeout_s)
