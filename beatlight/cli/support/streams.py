"""Copes with standard streams that are closed, full or no longer read."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from typing import Any, TextIO, cast

from beatlight.errors import BeatlightError


def fill_closed_streams() -> None:
    """Opens the null device in place of each standard stream that is closed.

    Otherwise the next files to be opened would get their numbers, and be printed into.
    """
    # Standard output is opened for reading, so that results still fail rather than vanish.
    for name, flags, mode in (
        ("stdin", os.O_RDONLY, "r"),
        ("stdout", os.O_RDONLY, "w"),
        ("stderr", os.O_WRONLY, "w"),
    ):
        if getattr(sys, name) is None:
            descriptor = os.open(os.devnull, flags)  # the lowest free number
            os.set_inheritable(descriptor, True)
            setattr(sys, name, os.fdopen(descriptor, mode, encoding="utf-8", closefd=False))


class _Results:
    """Wraps standard output, so that its failures can be told from those of other files."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self.failed = False

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._explaining():
            return self._stream.write(text)

    def flush(self) -> None:
        with self._explaining():
            self._stream.flush()

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        """Turns a failure to write into `BrokenPipeError` or `BeatlightError`."""
        try:
            yield
        except OSError as error:
            self.failed = True
            if error.errno in (errno.EPIPE, errno.EINVAL):  # the second is Windows's word for it
                raise BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE)) from None
            cause = "it is closed" if error.errno == errno.EBADF else error.strerror
            raise BeatlightError(
                f"standard output cannot be written ({cause}); send it somewhere else"
            ) from None


@contextmanager
def checked_output() -> Iterator[None]:
    """Makes a `print` that fails raise `BeatlightError` or `BrokenPipeError` in the block."""
    results = _Results(sys.stdout)
    try:
        with redirect_stdout(cast(TextIO, results)):
            try:
                yield
            finally:
                results.flush()
    finally:
        if results.failed:  # or Python would try what is left in the buffer again as it exits
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
