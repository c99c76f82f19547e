"""What a check has found."""

from typing import Literal, NamedTuple

from beatlight.errors import printable


class Finding(NamedTuple):
    verdict: Literal["ok", "warn", "FAIL"]  # FAIL: it will not work; warn: it may not work well
    topic: str
    text: str
    mend: str = ""

    def __str__(self) -> str:
        line = f"{self.verdict:5} {self.topic:12} {printable(self.text)}"
        return f"{line}\n{'':18} -> {printable(self.mend)}" if self.mend else line
