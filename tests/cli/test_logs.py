import os
import re
import subprocess
import sys

import numpy as np
import pytest

from beatlight.cli.support.logs import RateLimit
from tests.support.program import beatlight

NIGHT_S = range(0, 10 * 3600, 2)


def test_a_fault_that_repeats_all_night_is_logged_rarely_and_hides_no_other():
    limit = RateLimit()
    lines = [line for now in NIGHT_S if (line := limit.admit("lost", now))]
    assert lines[:4] == ["lost"] * 3 + ["lost [297 earlier line(s) left out]"]
    assert len(lines) < 70
    assert limit.admit("news", NIGHT_S[-1]).startswith("news")


def test_lines_that_all_differ_are_limited_too():
    limit = RateLimit()
    assert 600 < sum(bool(limit.admit(f"fault {now}", now)) for now in NIGHT_S) < 700


def with_a_bug(code, *words, **options):
    """Runs a command in which `code` has been put in place of `config`."""
    program = f"""import sys, threading, beatlight.cli, beatlight.cli.config
def broken(*_):
    raise KeyError("wrong\\x1b[2J " + {options.pop("quoting", "")!r})
def run(arguments):
    {code}
beatlight.cli.config.run = run
sys.exit(beatlight.cli.main())"""
    command = [sys.executable, "-c", program, "config", *words]
    return subprocess.run(command, capture_output=True, text=True, **options)


@pytest.mark.parametrize(
    ("code", "status"),
    [("broken()", 1), ("(it := threading.Thread(target=broken)).start(); it.join()", 0)],
    ids=["the main thread", "another thread"],
)
def test_an_unexpected_error_is_logged_with_its_traceback_and_no_secret(code, status):
    environment = os.environ | {"BEATLIGHT_MQTT_PASSWORD": "back\\slash"}
    result = with_a_bug(code, quoting="back\\slash", env=environment)
    assert (result.returncode, result.stderr[:11]) == (status, "beatlight: ")
    assert "in broken\n" in result.stderr
    assert "doctor --report" in result.stderr
    assert "slash" not in result.stderr
    assert "\x1b" not in result.stderr


@pytest.mark.parametrize("words", [("--debug", "config"), ("config", "--debug")])
def test_debug_names_the_versions_and_where_an_error_came_from(words):
    result = beatlight(*words, "--config", "missing.yaml")
    assert result.returncode == 2
    assert re.match(r"\d\d:\d\d:\d\d\.\d+ beatlight.cli: beatlight \S+ on Python", result.stderr)
    assert f"numpy {np.__version__}" in result.stderr
    assert "in read_config_text" in result.stderr


def test_debug_takes_no_short_form_from_another_flag():
    result = beatlight("run", "--sim", "--input", "demo", "--d", 0)
    assert (result.returncode, result.stderr) == (0, "")
