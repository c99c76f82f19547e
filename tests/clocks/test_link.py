import re
import subprocess
import sys
import time
import tomllib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from beatlight.clocks.base import DueBeat
from beatlight.clocks.link import JUMP_BEATS, TRIM_LIMIT, Link, LinkSettings, Steering
from beatlight.errors import BeatlightError
from tests.support import wait_for
from tests.support.island import Island
from tests.support.stage_programs import LinkPeer

PROJECT = Path(__file__).parents[2]
INSTALLER = PROJECT / "systemd/install.sh"


@given(st.floats(0, 4), st.floats(60, 200), st.sampled_from([3, 4]))
def test_a_session_is_trimmed_into_step_and_jumps_once_at_most(phase, bpm, meter):
    steering, jumps = Steering(), 0
    is_near = abs((phase + meter / 2) % meter - meter / 2) < JUMP_BEATS - 1e-9
    for number in range(4 * meter):
        correction = steering.correction(DueBeat(number % meter + 1, bpm, meter), phase % meter)
        assert abs(correction.bpm / bpm - 1) <= TRIM_LIMIT + 1e-9
        phase += correction.jump_beats + correction.bpm / bpm
        jumps += correction.jump_beats != 0
    assert (phase + 1) % meter == pytest.approx(1, abs=0.002)
    assert jumps <= (0 if is_near else 1)


def test_one_stray_beat_moves_nobody():
    steering = Steering()
    corrections = [steering.correction(DueBeat(1, 120), phase) for phase in (0, 2, 0, 1)]
    assert corrections == [(120, 0)] * 4


# A perfect beat whose downbeats fall on whole seconds of the clock, which any process can read.
PERFORMER = """
import sys
from tests.support.stage import performing
with performing("link", started=0, locked=False) as show:
    print(flush=True)
    for line in sys.stdin:
        show.fields["locked"] = line.strip() == "play"
"""


def is_in_step(peer):
    """With 240 BPM, in the median of the last second."""
    reports = peer.reports[-50:]
    errors = [abs((each["phase"] - 4 * each["time"] + 2) % 4 - 2) for each in reports]
    return np.median(errors) < 0.01 and reports[-1]["bpm"] == pytest.approx(240, abs=1)


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")
@pytest.mark.live
def test_a_real_peer_is_led_only_while_there_is_a_beat_and_may_come_back(tmp_path):
    with Island() as island:
        peer = LinkPeer(island.popen, tmp_path, 90).start()
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
        show = island.popen([sys.executable, "-c", PERFORMER], cwd=PROJECT, **pipes)
        show.stdout.readline()
        time.sleep(1)
        assert {each["bpm"] for each in peer.reports} == {90}

        show.stdin.write(b"play\n")
        wait_for(lambda: is_in_step(peer), what="the peer to be in step")
        peer.stop()
        peer.start()
        wait_for(lambda: is_in_step(peer), what="the peer to be in step again")

        peer.set_tempo(100)
        wait_for(lambda: any(each["bpm"] == 100 for each in peer.reports))
        time.sleep(1)
        wait_for(lambda: is_in_step(peer), what="the tempo to be taken back")

        show.stdin.write(b"rest\n")

        def keeps_its_own_tempo():
            peer.set_tempo(100)
            time.sleep(1.5)
            return (peer.reports[-1]["bpm"], peer.reports[-1]["peers"]) == (100, 1)

        wait_for(keeps_its_own_tempo)
        show.communicate()
        assert show.returncode == 0


def test_a_missing_library_is_named_with_its_licence(monkeypatch):
    monkeypatch.setitem(sys.modules, "link", None)
    with pytest.raises(BeatlightError, match=r"GPL; run: .* -m pip install LinkPython-extern"):
        Link(LinkSettings())


def test_nothing_but_its_own_extra_installs_link():
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    assert extras.pop("link")
    needs = [*project["dependencies"], *(need for extra in extras.values() for need in extra)]
    assert not [need for need in needs if "link" in need.lower()]
    assert "link" not in re.search(r"{project}.*?\[(.*?)\]", INSTALLER.read_text())[1]
