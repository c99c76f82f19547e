import subprocess
import sys

from beatlight.installing import pip_command
from tests.support import posix_only


@posix_only
def test_the_command_reaches_this_python_through_a_shell_with_no_path(tmp_path, monkeypatch):
    python = tmp_path / "my venv's python"
    python.write_text('#!/bin/sh\nprintf "%s|" "$@"')
    python.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(python))
    said = subprocess.check_output(pip_command("a<6", "b"), shell=True, env={"PATH": ""})
    assert said == b"-m|pip|install|a<6|b|"
