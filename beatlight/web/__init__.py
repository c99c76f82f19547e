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
from beatlight.web.address import Address, CannotListenError

RETRY_S = 2.0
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

    keep_trying = partial(_keep_trying, serve)
    with in_the_background("web", keep_trying, CLOSING_S) if unattended else serve():
        yield


def _keep_trying(
    serve: Callable[[], AbstractContextManager[object]], stopping: threading.Event
) -> None:
    logged = ""
    while not stopping.is_set():
        try:
            with serve():
                stopping.wait()
        except CannotListenError as error:
            if str(error) != logged:
                logged = str(error)
                log.warning("%s (the lights go on; trying again every %g s)", error, RETRY_S)
            stopping.wait(RETRY_S)
        except BeatlightError as error:
            return log.error("%s (the lights go on without the page)", error)
