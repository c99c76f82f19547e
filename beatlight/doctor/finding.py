"""What a check has found."""

from typing import Literal, NamedTuple


class Finding(NamedTuple):
    verdict: Literal["ok", "warn", "FAIL"]  # FAIL: it will not work; warn: it may not work well
    topic: str
    text: str
    mend: str = ""
