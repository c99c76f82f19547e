import re
import shlex
import subprocess

import numpy as np
import pytest

from beatlight import BeatTracker
from beatlight.outputs import terminal_view as view
from tests.support import music, require, wait_for
from tests.support.program import BEATLIGHT


@pytest.fixture(scope="module")
def state():
    tracker = BeatTracker(music.RATE)
    tracker.process(music.groove(128, 8))
    return tracker.state


@pytest.mark.parametrize("width", [1, 5, 20, 39, 79, 400])
@pytest.mark.parametrize("leds", [1, 60, 3000])
def test_every_line_fits(state, width, leds):
    lines = [
        view.strip_line(np.zeros((leds, 4), np.uint8), width, True),
        view.status_line(state, width, view.BLOCKS),
    ]
    for line in lines + view.chart_lines(state.bank, width, view.BLOCKS):
        assert 0 < len(re.sub(r"\x1b\[[\d;]*m", "", line)) <= width


def test_one_lit_led_survives_squeezing():
    pixels = np.zeros((1000, 3), np.uint8)
    pixels[503, 0] = 255
    assert view.strip_line(pixels, 20, True).count("48;2;255;0;0m") == 1
    assert view.strip_line(pixels, 20, False).count("48;5;196m") == 1


@pytest.mark.live
@pytest.mark.parametrize(("promise", "escape"), [("truecolor", "48;2;"), ("", "48;5;")])
def test_in_a_real_terminal_it_shows_the_beat_and_cleans_up(tmp_path, promise, escape):
    require("tmux")

    def tmux(*words):
        command = ["tmux", "-u", "-S", tmp_path / "tmux", "-f", "/dev/null", *words]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout

    run = f"trap : INT; {shlex.quote(BEATLIGHT)} run --sim --input demo; echo status $?; sleep 60"
    tmux(
        "new-session", "-d", "-x", "60", "-y", "16", "env", f"COLORTERM={promise}", "sh", "-c", run
    )
    try:
        wait_for(lambda: re.search(r"12[34]\.\d BPM  locked", tmux("capture-pane", "-p")))
        assert escape in tmux("capture-pane", "-p", "-e", "-N")
        tmux("send-keys", "C-c")
        wait_for(lambda: "status 0" in tmux("capture-pane", "-p"))
        assert "BPM" not in tmux("capture-pane", "-p")
        assert tmux("display-message", "-p", "#{cursor_flag}").strip() == "1"
    finally:
        tmux("kill-server")
