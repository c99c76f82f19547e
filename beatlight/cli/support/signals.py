"""Makes commands obey signals: SIGINT and SIGTERM stop them, and SIGHUP reloads a show."""

import logging
import os
import queue
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager

from beatlight.cli.support.windows import stopping_with_the_console
from beatlight.errors import ASKED_FOR, BeatlightError
from beatlight.show.loop import Show

# Some terminals send SIGHUP first and go away just after.
HANGING_UP_S = 0.2

log = logging.getLogger(__name__)


def _has_terminal() -> bool:
    try:
        os.close(os.open("/dev/tty", os.O_RDONLY))
    except OSError:
        return False
    return True


def _reload(reload: Callable[[], None]) -> None:
    """Reads the settings again, and logs how that went."""
    try:
        reload()
    except BeatlightError as error:
        log.error("the old settings stay: %s", error, extra=ASKED_FOR)
    except Exception as error:  # whatever went wrong, the next reload must still be answered
        log.error("the old settings stay: reading them failed (%r)", error, extra=ASKED_FOR)
    else:
        log.info("read the settings again", extra=ASKED_FOR)


@contextmanager
def _handling(number: int, action: Callable[[], object]) -> Iterator[None]:
    """Calls `action` on this signal, for as long as the block lasts."""
    before = signal.signal(number, lambda *_: action())
    try:
        yield
    finally:
        signal.signal(number, before)


@contextmanager
def _reloading(show: Show, reload: Callable[[], None]) -> Iterator[None]:
    """Reloads on SIGHUP while the block lasts, or stops if it came from a closed terminal."""
    # SIGHUP also means that the terminal was closed. Under `nohup` that is no reason to stop.
    ends_with_terminal = _has_terminal() and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN
    hangups: queue.SimpleQueue[bool] = queue.SimpleQueue()  # unlike an Event, safe in a handler

    def answer() -> None:  # on its own thread: a slow SD card must not hold up frames
        while hangups.get():
            if ends_with_terminal:
                time.sleep(HANGING_UP_S)
                if not _has_terminal():
                    return show.stop()
            _reload(reload)

    threading.Thread(target=answer, name="reload", daemon=True).start()
    try:
        with _handling(signal.SIGHUP, lambda: hangups.put(True)):
            yield
    finally:
        hangups.put(False)


@contextmanager
def stopping_on_signals(stop: Callable[[], object], *more_names: str) -> Iterator[None]:
    """Calls `stop` on Ctrl-C, on SIGTERM, and when a Windows console is closed."""
    with ExitStack() as stack:
        for name in "SIGINT", "SIGTERM", "SIGBREAK", *more_names:
            if hasattr(signal, name):
                stack.enter_context(_handling(getattr(signal, name), stop))
        # As a signal, so that `stop` runs on the main thread.
        stack.enter_context(stopping_with_the_console(lambda: signal.raise_signal(signal.SIGINT)))
        yield


def interrupted_by_signals() -> AbstractContextManager[None]:
    """Treats SIGTERM and a closed terminal as Ctrl-C, so that lights are put back then too."""

    def interrupt() -> None:
        raise KeyboardInterrupt

    return stopping_on_signals(interrupt, "SIGHUP")


@contextmanager
def obeying_signals(show: Show, reload: Callable[[], None]) -> Iterator[None]:
    """Has signals stop or reload the show, for as long as the block lasts."""
    with ExitStack() as stack:
        stack.enter_context(stopping_on_signals(show.stop))
        if hasattr(signal, "SIGHUP"):
            stack.enter_context(_reloading(show, reload))
        yield
