import re

import numpy as np
import pytest

from beatlight import BeatTracker, TempoSettings
from beatlight.outputs import terminal_view as view
from tests.support import music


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
    for line in lines + view.chart_lines(state, width, view.BLOCKS):
        assert 0 < len(re.sub(r"\x1b\[[\d;]*m", "", line)) <= width


@pytest.mark.parametrize("settings", [TempoSettings(), TempoSettings().limited_to(105, 150)])
def test_the_chart_marks_a_pulse_outside_the_range_under_its_peak(settings):
    tracker = BeatTracker(music.RATE, settings)
    tracker.process(music.groove(174, 10))
    top, *_, axis = view.chart_lines(tracker.state, 100, view.BLOCKS)
    assert axis.split() == ["60", "105", "150", "^174", "200"]
    assert re.sub(r"\x1b\[[\d;]*m", "", top)[axis.index("^")] != " "


def test_one_lit_led_survives_squeezing():
    pixels = np.zeros((1000, 3), np.uint8)
    pixels[503, 0] = 255
    assert view.strip_line(pixels, 20, True).count("48;2;255;0;0m") == 1
    assert view.strip_line(pixels, 20, False).count("48;5;196m") == 1


@pytest.mark.live
@pytest.mark.parametrize(("promise", "escape"), [("truecolor", "48;2;"), ("", "48;5;")])
def test_in_a_real_terminal_it_shows_the_beat_and_cleans_up(terminal, monkeypatch, promise, escape):
    monkeypatch.setenv("COLORTERM", promise)
    tmux = terminal("run", "--sim", "--input", "demo")
    tmux.expect(r"12[34]\.\d BPM  locked")
    assert escape in tmux("capture-pane", "-p", "-e", "-N")
    tmux("send-keys", "C-c")
    tmux.expect("status 0\\s+icanon")
    assert "BPM" not in tmux.screen()
    assert tmux("display-message", "-p", "#{cursor_flag}").strip() == "1"
