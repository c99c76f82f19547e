"""Runs a job on a thread for as long as a `with` block lasts."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def in_the_background(
    name: str, job: Callable[[threading.Event], None], closing_s: float
) -> Iterator[None]:
    """Runs `job` on a thread while the block lasts.

    The event that the job is given is set when the block ends. It then has `closing_s` to return.
    """
    stopping = threading.Event()
    thread = threading.Thread(target=job, args=(stopping,), name=name, daemon=True)
    thread.start()
    try:
        yield
    finally:
        stopping.set()
        thread.join(closing_s)
