"""The real program, on a real PortAudio stream whose server dies, freezes and comes back."""

import os
import signal
import subprocess
import time
from itertools import groupby

import numpy as np
import pytest

from tests.support import wait_for
from tests.support.party import Party, wait_until_on_the_beat, wave_errors_s
from tests.support.processes import family, holdings, is_running

pytestmark = pytest.mark.live

BEAT_BACK_S = 10
STOPPING_S = 2


def recorders(mic):
    command = ["pactl", "list", "short", "source-outputs"]
    return subprocess.check_output(command, env=mic.whole_environment).count(b"\n")


def test_missing_at_boot_then_dying_then_freezing(mic, ddp, start):
    mic.kill()
    program = start("run", "--events", "-", config={"outputs": [ddp.output]})
    wait_for(lambda: "trying again" in program.stderr and ddp.frames and ddp.frames[-1].any())

    def comes_back(party, count):
        wait_until_on_the_beat(ddp, party.beat_times, BEAT_BACK_S)
        assert len(program.events("bpm_stable")) == count

    def idles(party, count):
        wait_for(lambda: len(program.events("lost")) == count, 5, "idling")
        faded = time.monotonic() + 0.8
        time.sleep(2)
        assert ddp.frames[-1].any()
        assert not len(wave_errors_s(ddp, faded, np.array([time.monotonic()])))

    mic.start()
    with Party(mic) as party:
        comes_back(party, 1)
        mic.kill()
        idles(party, 1)
    mic.start()
    with Party(mic) as party:
        comes_back(party, 2)
        mic.freeze()
        idles(party, 2)
        mic.thaw()
        comes_back(party, 3)
        mic.freeze()
        time.sleep(0.3)
        processes = family(program.process.pid)
        assert program.stop(timeout_s=STOPPING_S) == 0

    wait_for(lambda: not ddp.frames[-1].any(), 1)
    assert len(processes) == 2
    assert not any(map(is_running, processes))
    assert np.diff(ddp.times).max() < 0.5
    changes = [event for event in program.events() if event["event"] not in ("bpm", "section")]
    times = [event["time"] for event in changes]
    assert times == sorted(times)
    story = [name for name, _ in groupby(event["event"] for event in changes)]
    assert story[:8] == ["bpm_stable", "beat", "lost"] * 2 + ["bpm_stable", "beat"]


def test_twenty_losses_leak_nothing_and_log_little(mic, ddp, start):
    program = start("run", config={"outputs": [ddp.output]})
    pid = program.process.pid
    wait_for(lambda: recorders(mic) and ddp.frames)
    time.sleep(0.5)
    before = holdings(pid)
    for cycle in range(20):
        _, capture = family(pid)
        if cycle % 7 == 3:
            mic.freeze()
            wait_for(lambda: not is_running(capture))  # noqa: B023 - called at once
            mic.thaw()
        else:
            mic.kill()
            mic.start()
        wait_for(lambda: family(pid)[1:] not in ([], [capture]) and recorders(mic))  # noqa: B023
        time.sleep(0.1)
    wait_for(lambda: holdings(pid) == before, 5, f"{before}")
    assert np.diff(ddp.times).max() < 0.5
    assert 2 <= program.stderr.count("\n") <= 12


def test_a_killed_program_leaves_no_capture_process_even_if_frozen(mic, start):
    program = start("run", config={"outputs": []})
    wait_for(lambda: recorders(mic))
    mic.freeze()
    _, capture = family(program.process.pid)
    program.stop(signal.SIGKILL)
    wait_for(lambda: not is_running(capture), 5)


def test_a_frozen_capture_process_does_not_outlive_the_program(mic, start):
    program = start("run", "--events", "-", config={"outputs": []})
    wait_for(lambda: program.events("bpm"))
    _, capture = family(program.process.pid)
    os.kill(capture, signal.SIGSTOP)
    try:
        assert program.stop(timeout_s=STOPPING_S) == 0
        wait_for(lambda: not is_running(capture), 2)
    finally:
        if is_running(capture):
            os.kill(capture, signal.SIGCONT)


def test_it_stops_promptly_while_a_frozen_device_is_opening_or_playing(mic, ddp, start):
    playing = start("run", "--input", "demo", config={"outputs": [ddp.output]})
    wait_for(lambda: ddp.frames and subprocess.check_output(["pactl", "list", "sink-inputs"]))
    mic.freeze()
    opening = [start("run", "--sim"), start("run", config={"outputs": []})]
    wait_for(lambda: all(len(family(each.process.pid)) == 2 for each in opening))
    time.sleep(0.5)
    for program in playing, *opening:
        assert program.stop(timeout_s=STOPPING_S) == 0
    assert not ddp.frames[-1].any()


def test_exact_zeros_get_one_hint_and_sound_gets_none(mic, start):
    with Party(mic):
        subprocess.run(
            ["pactl", "load-module", "module-null-sink", "sink_name=muted", "norewinds=1"],
            check=True,
        )
        muted_env = os.environ | {"PULSE_SOURCE": "muted.monitor"}
        muted = start("run", config={"outputs": []}, env=muted_env)
        hearing = start("run", config={"outputs": []})
        wait_for(lambda: "exact zeros" in muted.stderr)
        time.sleep(1)
    assert muted.stderr.count("exact zeros") == 1
    assert "muted" in muted.stderr
    assert "audio.channel" in muted.stderr
    assert hearing.stderr == ""
