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
) -> Iterator[Callable[[], int]]:
    """Serves the page for as long as the context lasts.

    It gives a function that says how many rows of the terminal must stay in sight: those of the QR
    code, until somebody has opened the page.

    When nobody is there to read an error, a page that cannot be served does not stop the lights.
    """
    controls.attend()
    is_shared = bool(settings.external_url) or not is_this_machine_only(address.host)
    get_token = cache(partial(choose_token, is_shared, renew_token))  # once, for all attempts

    @contextmanager
    def serve() -> Iterator[Callable[[], int]]:
        """Runs the server for as long as the context lasts, and prints its links."""
        try:
            from beatlight.web.access import Access
            from beatlight.web.server import Server
        except ModuleNotFoundError:
            raise BeatlightError(f"the page needs aiohttp; run: {pip_command('aiohttp')}") from None
        token = get_token()
        access = Access(address, token.text, settings.external_url)
        with closing(Server(controls, address, access)) as server:
            rows = announce(server.address, token, settings.external_url)
            yield lambda: 0 if server.has_been_viewed else rows

    if unattended:
        with in_the_background("web", partial(_keep_serving, serve), CLOSING_S):
            yield lambda: 0
    else:
        with serve() as rows_to_keep:
            yield rows_to_keep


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
