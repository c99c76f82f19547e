"""A fault in a settings file, before it is known which file."""


class ConfigProblem(Exception):  # noqa: N818 - it becomes an error once the file is named
    def __init__(self, line: int, message: str) -> None:
        super().__init__(message)
        self.line = line
