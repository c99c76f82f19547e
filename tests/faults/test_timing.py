"""Whatever happens to time, the real program gets back on the beat and gathers no lag."""

import json
import os
import signal
import subprocess
import time
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pytest

from tests.support import require, wait_for
from tests.support.ddp import DdpReceiver
from tests.support.party import BPM, Party, marked_loop, wait_until_on_the_beat, wave_errors_s
from tests.support.processes import family

pytestmark = pytest.mark.live

HERE = Path(__file__).parent


@pytest.fixture
def start_show(start):
    """Starts a show with a receiver of its own, so that several faults can be tried at once."""
    with ExitStack() as stack:

        def start_show(**environment):
            receiver = stack.enter_context(DdpReceiver())
            config, env = {"outputs": [receiver.output]}, os.environ | environment
            return start("run", "--events", "-", config=config, env=env), receiver

        yield start_show


def assert_events_in_order(program):
    times = [event["time"] for event in program.events() if event["event"] != "bpm"]
    assert times == sorted(times)


def test_a_pause_of_five_seconds(mic, start_show):
    (whole, whole_strip), (parent, parent_strip) = start_show(), start_show()
    with Party(mic) as party:
        wait_for(lambda: whole.events("bpm_stable") and parent.events("bpm_stable"))
        for number in signal.SIGSTOP, signal.SIGCONT:
            os.killpg(whole.process.pid, number)
            parent.process.send_signal(number)  # its capture process overflows meanwhile
            time.sleep(5 if number == signal.SIGSTOP else 0)
        resumed = time.monotonic()
        for program, strip in (whole, whole_strip), (parent, parent_strip):
            wait_until_on_the_beat(strip, party.beat_times)
            assert_events_in_order(program)
            times, _ = strip.since(resumed)
            assert len(times) < 60 * (times[-1] - resumed) + 10  # no rush of missed frames


def test_a_step_of_the_wall_clock(mic, start_show, tmp_path):
    require("cc")
    library, step = tmp_path / "clock.so", tmp_path / "step"
    subprocess.run(["cc", "-shared", "-fPIC", "-o", library, HERE / "wall_clock.c"], check=True)
    stepping = {"LD_PRELOAD": f"{library} {os.environ['LD_PRELOAD']}", "STEP_FILE": str(step)}
    program, strip = start_show(**stepping)
    with Party(mic) as party:
        wait_for(lambda: program.events("bpm_stable"))
        processes = family(program.process.pid)
        step.touch()
        wait_until_on_the_beat(strip, party.beat_times)
        step.unlink()  # and forwards again
        wait_until_on_the_beat(strip, party.beat_times)
        assert not program.events("lost")
        assert family(program.process.pid) == processes
    assert np.diff(strip.times).max() < 0.5
    step.touch()
    stepped = subprocess.check_output(["date", "+%s"], env=os.environ | stepping)
    assert time.time() - int(stepped) == pytest.approx(3600, abs=30)


def test_overflows_and_a_sound_card_that_is_off(start_show, tmp_path):
    marked_loop()[:, 0].tofile(tmp_path / "sound")
    began = time.monotonic()
    beats = began + np.arange(200) * 60 / BPM

    def start_card(ppm, overflows=()):
        card = {"sound": str(tmp_path / "sound"), "began": began, "overflows": overflows}
        return start_show(PYTHONPATH=str(HERE / "card"), CARD=json.dumps(card | {"ppm": ppm}))

    # 200 ppm takes minutes to show, as in show/test_listener.py. At 2,000 this is 30 ms.
    drifting = [start_card(ppm) for ppm in (-2000, 2000)]
    overflowing = start_card(200, [(5, 5.03), (6.5, 6.75), (8, 8.6)])
    time.sleep(16)
    for program, strip in *drifting, overflowing:
        errors_s = wave_errors_s(strip, began + 12, beats)
        assert len(errors_s) >= 3
        assert abs(np.median(errors_s)) < 0.015
        assert not program.events("lost")
        assert_events_in_order(program)
