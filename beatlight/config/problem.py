"""Defines the error that the readers of settings text raise."""


class ConfigProblem(Exception):  # noqa: N818 - it becomes an error once the file is named
    """A fault on one line of the settings.

    Whoever knows the file's name makes it a `UsageError`.
    """

    def __init__(self, line: int, message: str) -> None:
        super().__init__(message)
        self.line = line
