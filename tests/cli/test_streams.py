"""Standard output that is full, closed or no longer read, and where `--events` writes."""

import json
import os
import subprocess

import pytest
import soundfile

from tests.support import music, posix_only, wait_for
from tests.support.program import BEATLIGHT, beatlight


@pytest.fixture(autouse=True)
def song(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    soundfile.write("a.wav", music.groove(120, 1.5), music.RATE)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("analyze --csv a.wav >/dev/full", "No space left"),
        ("config >/dev/full", "No space left"),
        ("doctor >/dev/full", "No space left"),
        ("--help >/dev/full", "No space left"),
        ("config >&-", "it is closed"),
        ("run --sim --input demo >&-", "run it in a terminal"),
    ],
)
def test_output_that_cannot_be_written_gets_one_line(line, cause):
    command = ["sh", "-c", f'exec "$0" {line}', BEATLIGHT]
    result = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert (result.returncode, result.stderr.count("\n")) == (1, 1)
    assert cause in result.stderr


@posix_only
def test_the_lights_need_no_standard_stream(start, ddp):
    config = {"outputs": [ddp.output, "terminal"]}
    program = start("run", "--input", "demo", config=config, preexec_fn=lambda: os.closerange(0, 3))
    wait_for(lambda: len(ddp.frames) > 30)
    assert program.stop() == 0


@posix_only
@pytest.mark.parametrize("alone", [True, False])
def test_the_terminals_reader_leaving_ends_the_show_only_if_nothing_else_is_lit(start, ddp, alone):
    config = {"outputs": ["terminal"] if alone else ["terminal", ddp.output]}
    program = start("run", "--input", "demo", config=config, stdout=subprocess.PIPE)
    assert program.process.stdout.readline()
    program.process.stdout.close()
    if alone:
        assert (program.process.wait(10), program.stderr) == (0, "")
    else:
        wait_for(lambda: "Broken pipe" in program.stderr)
        count = len(ddp.frames)
        wait_for(lambda: len(ddp.frames) > count + 30)


@pytest.mark.parametrize(("target", "role"), [("a.wav", "input"), ("c.yaml", "settings")])
def test_events_never_overwrite_a_file_that_the_show_reads(tmp_path, target, role):
    (tmp_path / "c.yaml").write_text("# mine")
    before = (tmp_path / target).read_bytes()
    words = "run", "--input", "a.wav", "--config", "c.yaml", "--events", tmp_path / target
    result = beatlight(*words)
    assert (result.returncode, result.stderr.count("\n")) == (2, 1)
    assert f"would overwrite the {role}" in result.stderr
    assert (tmp_path / target).read_bytes() == before


def test_earlier_events_are_replaced_only_by_a_show_that_runs(tmp_path):
    (events := tmp_path / "events").write_text(earlier := "earlier\n" * 1000)
    assert beatlight("run", "--input", "missing.wav", "--events", events).returncode == 1
    assert events.read_text() == earlier
    assert beatlight("run", "--input", "a.wav", "--events", events).returncode == 0
    assert "bpm" in [json.loads(line)["event"] for line in events.read_text().splitlines()]
    assert beatlight("run", "--input", "a.wav", "--events", events, "--duration", 0).returncode == 0
    assert events.read_text() == ""
