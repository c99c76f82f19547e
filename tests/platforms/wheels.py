"""Checks that each extra installs from wheels alone, on each system and Python.

    make test-wheels

It prints what needs a compiler, and fails if that differs from `NEEDS_A_COMPILER`. It resolves
versions and runs nothing.
"""

import subprocess
import sys
import tomllib
from pathlib import Path

PROJECT = Path(__file__).parents[2] / "pyproject.toml"
SYSTEMS = {
    "macOS, Apple silicon": "aarch64-apple-darwin",
    "macOS, Intel": "x86_64-apple-darwin",
    "Windows": "x86_64-pc-windows-msvc",
    "64-bit Pi OS": "aarch64-manylinux_2_36",
}
PYTHONS = "3.11", "3.12", "3.13", "3.14"
FOR_DEVELOPERS = "dev", "train", "bench"
# docs/install.md has the same table.
NEEDS_A_COMPILER = {("pi", "64-bit Pi OS", python) for python in PYTHONS} | {
    ("midi", system, python) for system in SYSTEMS for python in ("3.13", "3.14")
}


def resolves(extras, system, python):
    command = [sys.executable, "-m", "uv", "pip", "compile", "--quiet", PROJECT]
    command += ["--only-binary", ":all:", "--python-version", python]
    command += ["--python-platform", SYSTEMS[system], *(f"--extra={each}" for each in extras)]
    result = subprocess.run(command, capture_output=True, text=True)
    if result.returncode and "No solution found" not in result.stderr:
        sys.exit(result.stderr)
    return result.returncode == 0


def without_wheels(extras, system, python):
    """Returns the extras that fail. Those that should have wheels are tried together first."""
    suspects = [extra for extra in extras if (extra, system, python) in NEEDS_A_COMPILER]
    if not resolves(sorted(set(extras) - set(suspects)), system, python):
        suspects = extras
    return [extra for extra in suspects if not resolves([extra], system, python)]


def main():
    declared = tomllib.loads(PROJECT.read_text())["project"]["optional-dependencies"]
    extras, found = [each for each in declared if each not in FOR_DEVELOPERS], set()
    for system in SYSTEMS:
        for python in PYTHONS:
            failing = without_wheels(extras, system, python)
            print(f"{system:21} {python}  needs a compiler: {', '.join(failing) or 'nothing'}")
            found |= {(extra, system, python) for extra in failing}
    for change in sorted(found ^ NEEDS_A_COMPILER):
        print("Not as the docs say:", *change)
    return int(found != NEEDS_A_COMPILER)


if __name__ == "__main__":
    sys.exit(main())
