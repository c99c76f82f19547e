"""Reads single keys from the terminal, on a thread, and leaves the terminal as it was."""

import os
import sys
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from functools import partial

from beatlight.background import in_the_background

POLL_S = 0.1
# Windows cannot be asked to wake a thread for a key, and a tap is timed by when it is read.
WINDOWS_POLL_S = 0.01
ESCAPE = "\x1b"

if sys.platform == "win32":
    import msvcrt

    def _listen(on_key: Callable[[str], None], stopping: threading.Event) -> None:
        while not stopping.wait(WINDOWS_POLL_S):
            while msvcrt.kbhit():
                key = msvcrt.getwch()
                if key in "\0\xe0":  # an arrow or a function key follows
                    msvcrt.getwch()
                else:
                    on_key(key)

else:
    import select
    import termios
    import tty

    def _is_ours() -> bool:
        """Tells whether this job is in the foreground. Any other is stopped if it reads a key."""
        return os.tcgetpgrp(0) == os.getpgrp()

    def _listen(on_key: Callable[[str], None], stopping: threading.Event) -> None:
        usual = None
        with suppress(OSError, termios.error):  # the terminal has been closed
            while not stopping.is_set():
                if not _is_ours():
                    stopping.wait(POLL_S)
                    continue
                # Looked at every time, because the shell sets it back after Ctrl-Z.
                modes = termios.tcgetattr(0)
                if modes[tty.LFLAG] & termios.ICANON:
                    usual = modes
                    tty.setcbreak(0)
                if select.select([0], [], [], POLL_S)[0] and _is_ours():
                    typed = os.read(0, 64).decode(errors="ignore")
                    if not typed:
                        break
                    for key in typed.partition(ESCAPE)[0]:  # an arrow ends in a letter
                        on_key(key)
            if usual and _is_ours():
                termios.tcsetattr(0, termios.TCSANOW, usual)


def reading_keys(on_key: Callable[[str], None]) -> AbstractContextManager[None]:
    """Calls `on_key` with each key that is pressed, for as long as a `with` block lasts."""
    return in_the_background("keys", partial(_listen, on_key), 5 * POLL_S)
