"""Does on Windows what the shell, the terminal and signals do elsewhere."""

import glob
import io
import os
import re
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

# Closing the console window, logging off and shutting down. Python makes no signal of these.
ENDING_EVENTS = (2, 5, 6)
# Windows ends the process when the handler returns, and after 5 s in any case.
ENDING_S = 4.0


def expand_arguments(words: Sequence[str]) -> list[str]:
    """Expands `~`, `*` and `?`, which cmd and PowerShell leave to the program.

    A pattern that matches nothing stays as it is, so that the error can name it.
    """
    expanded = []
    for word in words:
        home = re.match(r"(--[\w-]+=)?(~(?:[/\\].*)?)\Z", word)
        if home:
            word = (home[1] or "") + os.path.expanduser(home[2])
        is_pattern = not word.startswith("-") and ("*" in word or "?" in word)
        # Square brackets are common in the names of songs, and mean nothing to Windows.
        matches = glob.glob(word.replace("[", "[[]")) if is_pattern else []
        expanded += sorted(matches) or [word]
    return expanded


def write_utf8() -> None:
    """Makes redirected output UTF-8. It would be in a code page that lacks most letters."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper) and "PYTHONIOENCODING" not in os.environ:
            stream.reconfigure(encoding="utf-8", errors=stream.errors)


@contextmanager
def stopping_with_the_console(stop: Callable[[], object]) -> Iterator[None]:
    """Calls `stop` if the console window is closed, and holds Windows back until the block ends."""
    if sys.platform != "win32":
        yield
    else:
        import ctypes

        has_ended = threading.Event()

        def on_event(event: int) -> bool:
            if event not in ENDING_EVENTS:
                return False
            stop()
            has_ended.wait(ENDING_S)
            return True

        handler = ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_ulong)(on_event)
        ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, True)
        try:
            yield
        finally:
            has_ended.set()
            ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, False)
