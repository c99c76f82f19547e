"""Says how to install a library that is missing."""

import sys
from importlib.util import find_spec

from beatlight.errors import BeatlightError
from beatlight.terminals import command_line


def pip_command(*words: str) -> str:
    """Returns a pip command that works from any folder, with this environment active or not."""
    return command_line(sys.executable, "-m", "pip", "install", *words)


def require(library: str, purpose: str) -> None:
    """Raises `BeatlightError`, with the command that installs it, if a library is missing."""
    if find_spec(library.lower()) is None:
        raise BeatlightError(f"{purpose} needs {library}; run: {pip_command(library.lower())}")
