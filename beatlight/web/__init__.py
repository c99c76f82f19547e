"""The control page and its API. aiohttp is imported only once `open_page` is called."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from functools import cache, partial

from beatlight.background import in_the_background
from beatlight.config.web import WebSettings
from beatlight.control.controls import Controls
from beatlight.errors import BeatlightError
from beatlight.installing import pip_command
from beatlight.retrying import RETRY_S, ProblemLog, keep_trying
from beatlight.web.address import Address, CannotListenError, is_this_machine_only
from beatlight.web.announcing import announce
from beatlight.web.tokens import choose_token

CLOSING_S = 0.3

log = logging.getLogger(__name__)


@contextmanager
def open_page(
    controls: Controls, address: Address, settings: WebSettings, renew_token: bool, unattended: bool
) -> Iterator[None]:
    """Serves the page for as long as the context lasts.

    When nobody is there to read an error, a page that cannot be served does not stop the lights.
    """
    controls.attend()
    is_shared = bool(settings.external_url) or not is_this_machine_only(address.host)
    get_token = cache(partial(choose_token, is_shared, renew_token))  # once, for all attempts

    def serve() -> AbstractContextManager[object]:
        """Starts the server and prints its links. Leaving the returned context stops it."""
        try:
            from beatlight.web.access import Access
            from beatlight.web.server import Server
        except ModuleNotFoundError:
            raise BeatlightError(f"the page needs aiohttp; run: {pip_command('aiohttp')}") from None
        token = get_token()
        server = Server(controls, address, Access(address, token.text, settings.external_url))
        announce(server.address, token, settings.external_url)
        return closing(server)

    job = partial(_keep_serving, serve)
    with in_the_background("web", job, CLOSING_S) if unattended else serve():
        yield


def _keep_serving(
    serve: Callable[[], AbstractContextManager[object]], stopping: threading.Event
) -> None:
    """Serves until told to stop, and tries again for as long as the address cannot be had."""
    problems = ProblemLog(log)

    def attempt() -> None:
        with serve():
            stopping.wait()

    def on_failure(error: Exception) -> float | None:
        """Logs the problem, and returns how long to wait, or None if waiting will not help."""
        if not isinstance(error, CannotListenError):
            problems.note(str(error), f"{error} (the lights go on without the page)", error)
            return None
        problems.note(str(error), f"{error} (the lights go on; trying again every {RETRY_S:g} s)")
        return RETRY_S

    keep_trying(attempt, on_failure, stopping)
