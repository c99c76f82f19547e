"""Fixtures and signals that the tests share."""

import os
import shutil
import time

import pytest

posix_only = pytest.mark.skipif(
    os.name != "posix", reason="needs POSIX terminals, names or signals"
)


def unavailable(reason):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def require(*programs):
    for program in programs:
        if not shutil.which(program):
            unavailable(f"{program} is not installed: see tests/system-packages.txt")


def wait_for(condition, timeout_s=20, what=None):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + timeout_s
    while not (value := condition()):
        assert time.monotonic() < deadline, f"waited {timeout_s} s for {what or condition}"
        time.sleep(0.02)
    return value
