"""`make sim` with a Python that cannot run it."""

import shutil
import subprocess
from pathlib import Path

import pytest

from tests.support import posix_only, require

pytestmark = posix_only
PROJECT = Path(__file__).parents[2]
TOO_OLD = '[ "$1" = --version ] && echo "Python 3.9.6"'
WITHOUT_VENV = '[ "$1" = -c ] || { mkdir .venv; touch .venv/pyvenv.cfg; exit 1; }'


def script(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)
    return path


def make_sim(folder, *words):
    require("make")
    for name in "Makefile", "pyproject.toml":
        shutil.copy(PROJECT / name, folder)
    return subprocess.run(["make", "sim", *words], cwd=folder, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("python", "said"), [(TOO_OLD, "3.11 or later"), (WITHOUT_VENV, "python3-venv")]
)
def test_it_says_what_is_needed_and_leaves_nothing_behind(tmp_path, python, said):
    result = make_sim(tmp_path, f"PYTHON={script(tmp_path / 'python', python)}")
    assert (result.returncode, said in result.stderr) == (2, True)
    assert not (tmp_path / ".venv").exists()


def test_an_environment_from_an_old_python_is_named(tmp_path):
    script(tmp_path / ".venv/bin/python", TOO_OLD)
    (tmp_path / ".venv/pyvenv.cfg").touch()
    assert "rm -r .venv" in make_sim(tmp_path).stderr
