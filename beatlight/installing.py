"""Says how to install a library that is missing."""

import shlex
import subprocess
import sys
from importlib.util import find_spec

from beatlight.errors import BeatlightError


def pip_command(*words: str) -> str:
    """It works from any folder, and whether or not this Python's environment is active."""
    join = subprocess.list2cmdline if sys.platform == "win32" else shlex.join
    return join([sys.executable, "-m", "pip", "install", *words])


def require(library: str, purpose: str) -> None:
    if find_spec(library.lower()) is None:
        raise BeatlightError(f"{purpose} needs {library}; run: {pip_command(library.lower())}")
