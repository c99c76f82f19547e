"""Writes the report that goes with a bug: what is installed, what was found, and the settings."""

import os
import platform
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from importlib import metadata

from beatlight.board import Board


def _libraries() -> Iterator[str]:
    """Yields the name and version of each library that beatlight can use and that is installed."""
    requirements = metadata.requires("beatlight") or []
    used = (each for each in requirements if not re.search("extra == .(dev|train|bench)", each))
    for name in sorted({re.split(r"[^\w.-]", each)[0] for each in used} - {"beatlight"}):
        with suppress(metadata.PackageNotFoundError):
            yield f"{name} {metadata.version(name)}"


def describe_system() -> list[str]:
    """Returns a few lines on the program and the computer. They name no user and no host."""
    computer = [platform.platform(), Board().model, f"{os.cpu_count()} cores"]
    return [
        f"beatlight {metadata.version('beatlight')} on Python {platform.python_version()}",
        ", ".join(filter(None, computer)),
        ", ".join(_libraries()),
    ]


def _section(title: str, text: str) -> str:
    """Returns a Markdown heading and a block of code, whose fence the text cannot close."""
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"### {title}\n\n{fence}\n{text.rstrip()}\n{fence}\n"


def write_report(checks: Iterable[str], settings: str) -> str:
    """Returns the report as Markdown. The home folder, which may name the user, becomes `~`."""
    parts = {"System": "\n".join(describe_system()), "Checks": "\n".join(checks)}
    parts["Settings"] = settings
    report = "\n".join(_section(title, text) for title, text in parts.items() if text)
    home = os.path.expanduser("~").rstrip("/\\")
    return re.sub(rf"{re.escape(home)}\b", "~", report) if home else report
