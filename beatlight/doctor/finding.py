"""Defines what a check returns."""

from typing import Literal, NamedTuple

from beatlight.errors import printable


class Finding(NamedTuple):
    """The result of one check, with advice if something is wrong."""

    verdict: Literal["ok", "warn", "FAIL"]  # FAIL: it will not work; warn: it may not work well
    topic: str
    text: str
    advice: str = ""

    def __str__(self) -> str:
        line = f"{self.verdict:5} {self.topic:12} {printable(self.text)}"
        return f"{line}\n{'':18} -> {printable(self.advice)}" if self.advice else line
