"""Says how to install the libraries that only some of the analysis needs."""

from importlib.util import find_spec

from beatlight.errors import BeatlightError
from beatlight.installing import pip_command


def require(library: str, purpose: str) -> None:
    if find_spec(library.lower()) is None:
        raise BeatlightError(f"{purpose} needs {library}; run: {pip_command(library.lower())}")
