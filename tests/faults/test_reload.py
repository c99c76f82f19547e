"""SIGHUP, sent to the real program."""

import os
import pty
import signal
import time

import numpy as np
import pytest

from tests.support import wait_for
from tests.support.ddp import DdpReceiver
from tests.support.processes import family

pytestmark = pytest.mark.live


def reload(program, config, answer):
    count = program.stderr.count(answer)
    program.write_config(config)
    program.process.send_signal(signal.SIGHUP)
    wait_for(lambda: program.stderr.count(answer) > count, what=answer)


def test_new_settings_keep_the_beat_and_the_flags_and_bad_ones_change_nothing(ddp, start):
    words = "run", "--input", "demo", "--events", "-", "--bpm", "110-140"
    program = start(*words, config={"outputs": [ddp.output]})
    wait_for(lambda: len(program.events("beat")) > 5)
    with DdpReceiver() as second:
        config = {
            "strip": {"leds": 20},
            "tempo": {"min_bpm": 160, "max_bpm": 180},
            "audio": {"device": "other"},
            "outputs": [second.output],
        }
        reload(program, config, "read the settings again")
        wait_for(lambda: second.frames and not ddp.frames[-1].any())

        for _ in range(5):  # more often than other lines may be repeated
            reload(program, "strip:\n  ledz: 5\n", "the old settings stay")
        assert "line 2" in program.stderr
        reload(program, {"outputs": [{"type": "spi", "device": "/dev/spidev9.9"}]}, "spidev9.9")
        program.config_path.unlink()
        program.process.send_signal(signal.SIGHUP)
        wait_for(lambda: "No such file" in program.stderr)

        frames, reports = len(second.frames), len(program.events("bpm"))
        wait_for(lambda: len(second.frames) > frames + 30)
        wait_for(lambda: len(program.events("bpm")) > reports + 1)
        assert {frame.shape for frame in second.frames} == {(20, 3)}
    assert not program.events("lost")
    gaps_s = np.diff([beat["time"] for beat in program.events("beat")])
    assert gaps_s == pytest.approx(60 / 124, abs=0.05)
    assert all(110 <= each["bpm"] <= 140 for each in program.events("bpm")[-1]["candidates"])
    assert program.stop() == 0


def test_a_wrong_microphone_in_a_reload_is_waited_for(mic, start):
    program = start("run", "--sim", config={})
    wait_for(lambda: program.stdout)
    capture = family(program.process.pid)
    reload(program, {"strip": {"leds": 5}}, "read the settings again")
    time.sleep(0.5)
    assert family(program.process.pid) == capture
    reload(program, {"audio": {"device": "yeti"}}, 'no microphone is called "yeti"')
    reload(program, {"audio": {"device": "default"}}, 'listening to "default"')
    assert program.stop() == 0


def test_it_answers_while_portaudio_is_starting(mic, ddp, start):
    mic.freeze()  # which keeps sounddevice in the spell in which it silences descriptor 2
    program = start("run", "--input", "demo", config={"outputs": [ddp.output]})
    wait_for(lambda: os.readlink(f"/proc/{program.process.pid}/fd/2") == os.devnull)
    reload(program, "strip: 5", "the old settings stay")
    assert program.stop(timeout_s=2) == 0


@pytest.mark.parametrize("nohup", [False, True])
def test_closing_the_terminal_ends_it_unless_under_nohup(ddp, start, nohup):
    window, terminal = pty.openpty()
    name = os.ttyname(terminal)

    def attach():  # the first terminal that a session's leader opens becomes its own
        os.close(os.open(name, os.O_RDWR))
        signal.signal(signal.SIGHUP, signal.SIG_IGN if nohup else signal.SIG_DFL)

    config = {"outputs": [ddp.output], "effect": {"name": "glow"}}
    program = start("run", "--input", "demo", config=config, preexec_fn=attach)
    wait_for(lambda: ddp.frames and ddp.frames[-1].any())
    reload(program, config, "read the settings again")
    os.close(terminal)
    os.close(window)
    if nohup:
        wait_for(lambda: program.stderr.count("read the settings again") == 2)
        assert program.process.poll() is None
    else:
        assert program.process.wait(5) == 0
        wait_for(lambda: not ddp.frames[-1].any(), 1)
