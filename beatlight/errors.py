"""Errors that users can mend. The message is one line: the cause, then the mend."""

# The `extra` of a log line that answers a person, and so is never rate-limited.
ASKED_FOR = {"asked_for": True}


class BeatlightError(Exception):
    """A fault that the user can mend. It is shown as one line, with no traceback."""

    exit_status = 1


class UsageError(BeatlightError):
    """Bad arguments or settings: starting again with the same ones cannot help."""

    exit_status = 2


def printable(text: object) -> str:
    """Escapes whatever a terminal would obey, in text from users, files or devices."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in str(text))
