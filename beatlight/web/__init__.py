"""The page. Only `access`, `routes` and `server` need aiohttp, and `open_page` loads them."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from functools import partial

from beatlight.background import in_the_background
from beatlight.control.controls import Controls
from beatlight.errors import BeatlightError
from beatlight.installing import pip_command
from beatlight.retrying import RETRY_S, Trouble, keep_trying
from beatlight.web.address import Address, CannotListenError

CLOSING_S = 0.3

log = logging.getLogger(__name__)


@contextmanager
def open_page(controls: Controls, address: Address, unattended: bool) -> Iterator[None]:
    """Unattended, nothing that is wrong with the page keeps the lights from running."""
    controls.attend()

    def serve() -> AbstractContextManager[object]:
        try:
            from beatlight.web.server import Server
        except ImportError:
            raise BeatlightError(f"--web needs aiohttp; run: {pip_command('aiohttp')}") from None
        return closing(Server(controls, address))

    job = partial(_keep_serving, serve)
    with in_the_background("web", job, CLOSING_S) if unattended else serve():
        yield


def _keep_serving(
    serve: Callable[[], AbstractContextManager[object]], stopping: threading.Event
) -> None:
    trouble = Trouble(log)

    def attempt() -> None:
        with serve():
            stopping.wait()

    def on_failure(error: Exception) -> float | None:
        if not isinstance(error, CannotListenError):
            trouble.note(str(error), f"{error} (the lights go on without the page)", error)
            return None
        trouble.note(str(error), f"{error} (the lights go on; trying again every {RETRY_S:g} s)")
        return RETRY_S

    keep_trying(attempt, on_failure, stopping)
