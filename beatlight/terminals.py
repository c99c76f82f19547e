"""Hides the differences between the terminals and shells of Linux, macOS and Windows."""

import os
import shlex
import subprocess
import sys
from typing import TextIO


def is_terminal(stream: TextIO) -> bool:
    """Tells whether the stream is a terminal. On Windows `isatty` says so of NUL too."""
    if not stream.isatty():
        return False
    if sys.platform == "win32":
        import ctypes
        import msvcrt

        handle, mode = ctypes.c_void_p(msvcrt.get_osfhandle(stream.fileno())), ctypes.c_ulong()
        return bool(ctypes.windll.kernel32.GetConsoleMode(handle, ctypes.byref(mode)))
    return True


def is_screen(stream: TextIO) -> bool:
    """Tells whether the stream is a terminal that can be drawn on."""
    return is_terminal(stream) and os.environ.get("TERM") != "dumb"


def command_line(*words: str) -> str:
    """Returns the words as a command, quoted as this system's shell wants them."""
    return subprocess.list2cmdline(words) if sys.platform == "win32" else shlex.join(words)
