"""Nothing that the real program writes to can stall the lights."""

import fcntl
import json
import os
import signal
import time

import numpy as np
import pytest

from tests.support import wait_for
from tests.support.ddp import DdpReceiver

pytestmark = pytest.mark.live

# Stands in for the name server: "slow" never answers, and "late" once its file is there.
RESOLVER = """
import os, socket, time
real = socket.getaddrinfo
def getaddrinfo(host, *more, **options):
    if host == "slow.invalid":
        time.sleep(3600)
    if host == "late.invalid" and not os.path.exists(os.environ["RESOLVES"]):
        raise socket.gaierror(socket.EAI_NONAME, "Name or service not known")
    return real("127.0.0.1", *more, **options)
socket.getaddrinfo = getaddrinfo
"""


@pytest.fixture
def full_pipe():
    reading, writing = os.pipe()
    os.write(writing, bytes(fcntl.fcntl(writing, fcntl.F_GETPIPE_SZ)))
    yield writing
    os.close(reading)
    os.close(writing)


@pytest.fixture
def resolver(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(RESOLVER)
    return os.environ | {"PYTHONPATH": str(tmp_path), "RESOLVES": str(tmp_path / "resolves")}


def assert_flows_and_stops_dark(program, ddp, frames=120):
    count = len(ddp.frames)
    wait_for(lambda: len(ddp.frames) > count + frames)
    assert ddp.frames[-1].any()
    assert np.diff(ddp.times).max() < 0.5
    assert program.stop(timeout_s=2) == 0
    wait_for(lambda: not ddp.frames[-1].any(), 1)


def test_outputs_that_block_or_do_not_resolve(ddp, start, resolver, full_pipe, tmp_path):
    with DdpReceiver() as late:
        outputs = [
            {"type": "terminal"},
            late.output | {"host": "slow.invalid"},
            late.output | {"host": "late.invalid"},
            ddp.output,
        ]
        config = {"outputs": outputs, "idle": {"name": "glow"}, "effect": {"name": "glow"}}
        program = start("run", "--input", "demo", config=config, env=resolver, stdout=full_pipe)
        wait_for(lambda: program.stderr.count("is taking no frames") == 2)
        assert program.stderr.count("Name or service not known") == 1
        assert not late.frames
        (tmp_path / "resolves").touch()
        wait_for(lambda: late.frames and "works again" in program.stderr)
        assert_flows_and_stops_dark(program, ddp, 10)
        assert not late.frames[-1].any()


def test_blocked_events_and_a_blocked_log(ddp, start, full_pipe):
    config = {"outputs": [ddp.output], "effect": {"name": "glow"}}
    # With no microphone the frame loop itself has something to log.
    programs = [
        start("run", "--events", "-", *words, config=config, stdout=full_pipe, stderr=full_pipe)
        for words in ([], ["--input", "demo"])
    ]
    wait_for(lambda: len(ddp.frames) > 300)
    for program in programs:
        program.process.send_signal(signal.SIGSTOP)
    for program in programs:  # each alone, so that the frames can only be its own
        program.process.send_signal(signal.SIGCONT)
        count = len(ddp.frames)
        wait_for(lambda: len(ddp.frames) > count + 60)  # noqa: B023 - called at once
        assert program.stop(timeout_s=2) == 0
        wait_for(lambda: not ddp.frames[-1].any(), 1)


def test_a_closed_events_reader(ddp, start):
    reading, writing = os.pipe()
    config = {"outputs": [ddp.output], "effect": {"name": "glow"}}
    program = start("run", "--input", "demo", "--events", "-", config=config, stdout=writing)
    os.close(reading)
    os.close(writing)
    wait_for(lambda: "events are no longer written" in program.stderr)
    assert_flows_and_stops_dark(program, ddp, 30)
    assert program.stderr.count("\n") == 1


def test_a_named_pipe_serves_one_reader_after_another(ddp, start, tmp_path):
    os.mkfifo(pipe := tmp_path / "events")
    config = {"outputs": [ddp.output], "effect": {"name": "glow"}}
    program = start("run", "--input", "demo", "--events", pipe, config=config)
    wait_for(lambda: ddp.frames)
    times = []
    for _ in range(2):
        with pipe.open() as events:
            times.append(json.loads(events.readline())["time"])
        time.sleep(1.2 if len(times) == 1 else 0)
    assert times[0] < times[1]
    assert_flows_and_stops_dark(program, ddp, 1)
