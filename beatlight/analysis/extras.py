"""Says how to install the libraries that only some of the analysis needs."""

from importlib.util import find_spec

from beatlight.errors import BeatlightError


def require(library: str, purpose: str) -> None:
    if find_spec(library.lower()) is None:
        raise BeatlightError(
            f'{purpose} needs {library}; in the project\'s folder, run: pip install ".[analysis]"'
        )
