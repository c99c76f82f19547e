"""Defines the errors that users can fix. Each message is one line: the cause, then what to do."""

import errno
import sys

# The `extra` of a log line that answers a person, and so is never rate-limited.
ASKED_FOR = {"asked_for": True}
LOCAL_NETWORK = "allow Local Network for this terminal in System Settings, Privacy & Security"


class BeatlightError(Exception):
    """A fault that the user can fix. It is shown as one line, with no traceback."""

    exit_status = 1


class UsageError(BeatlightError):
    """A fault in the arguments or settings, so starting again with the same ones cannot help."""

    exit_status = 2


def printable(text: object) -> str:
    """Escapes whatever a terminal would obey, in text from users, files or devices."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in str(text))


def in_words(error: Exception) -> str:
    """Says why a device was not reached.

    macOS calls a denied Local Network permission "No route to host", so there it adds a hint.
    """
    problem: str = getattr(error, "strerror", None) or str(error) or type(error).__name__
    is_denied = sys.platform == "darwin" and getattr(error, "errno", 0) == errno.EHOSTUNREACH
    return f"{problem}; if it is on, {LOCAL_NETWORK}" if is_denied else problem
