import re

import numpy as np
import pytest

from beatlight import BeatTracker, TempoSettings
from beatlight.lights.view import Hanging
from beatlight.outputs.terminal import view
from beatlight.outputs.terminal.shapes import ShapeLines
from beatlight.preview.frames import hangings
from tests.support import music
from tests.support.light import on_beat, settings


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


def test_the_status_names_the_section_while_there_is_a_beat():
    for locked in True, False:
        state = on_beat(0, section="build", locked=locked)
        assert ("build" in view.status_line(state, 79, view.BLOCKS)) == locked
        assert ("build" in view.plain_status(state)) == locked


def test_a_matrix_is_drawn_as_it_hangs():
    config = settings(strip={"leds": 12}, segments=[{"width": 3, "height": 4, "serpentine": True}])
    pixels = np.zeros((12, 3), np.uint8)
    pixels[3, 0] = pixels[6, 2] = 255
    lines = ShapeLines([Hanging("", config.strip, config.segments)], 3, 2).lines(
        [pixels], True, True
    )
    cells = [re.findall(r"38;2;([\d;]+);48;2;([\d;]+)m▀", line) for line in lines]
    dark = "0;0;0"
    assert cells == [
        [(dark, dark), (dark, dark), (dark, "255;0;0")],
        [("0;0;255", dark), (dark, dark), (dark, dark)],
    ]


@pytest.mark.parametrize(("width", "rows"), [(1, 1), (7, 3), (79, 20), (300, 80)])
@pytest.mark.parametrize(
    "segments",
    [
        [{"width": 64, "height": 64}],
        [{"width": 1, "height": 900}, {"ring": True, "leds": 1}],
        [{"ring": True, "leds": 24}, {"leds": 30}] * 32,
    ],
)
def test_shapes_fit(segments, width, rows):
    config = settings(strip={"leds": 5000}, segments=segments)
    shapes = ShapeLines([Hanging("", config.strip, config.segments)], width, rows)
    for has_blocks in True, False:
        lines = shapes.lines([np.zeros((5000, 3), np.uint8)], False, has_blocks)
        assert 0 < len(lines) <= rows
        assert all(0 < len(re.sub(r"\x1b\[[\d;]*m", "", line)) <= width for line in lines)


@pytest.mark.live
def test_a_real_terminal_shows_a_matrix(terminal, tmp_path):
    (tmp_path / "a.yaml").write_text("segments: [{width: 16, height: 8}]")
    tmux = terminal("run", "--sim", "--input", "demo", "--config", str(tmp_path / "a.yaml"))
    tmux.expect(r"(▀{64} *\n){16}")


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


ROOM = [
    {"type": "ddp", "name": "shelf", "leds": 120, "from": [0, 1], "to": [4, 1]},
    {"type": "wiz", "name": "corner", "host": "127.0.0.1", "at": [4, 0]},
    {"type": "ddp", "name": "desk", "leds": 10},
]


@pytest.mark.parametrize(("width", "rows"), [(1, 1), (7, 3), (79, 20), (300, 80)])
@pytest.mark.parametrize("lights", [ROOM, ROOM[1:2]])
def test_a_room_fits(lights, width, rows):
    room = hangings(settings(lights=lights))
    dark = [np.zeros((each.strip.leds, 3), np.uint8) for each in room]
    lines = ShapeLines(room, width, rows).lines(dark, True, True)
    assert 0 < len(lines) <= rows
    assert all(len(re.sub(r"\x1b\[[\d;]*m", "", line)) <= width for line in lines)


def test_a_room_has_its_lights_in_their_places_and_the_others_below():
    room = hangings(settings(lights=ROOM))
    red, blue = np.tile(np.uint8([255, 0, 0]), (120, 1)), np.uint8([[0, 0, 255]])
    *wall, desk = ShapeLines(room, 80, 20).lines([red, blue, red[:10]], True, True)
    cells = np.array([re.findall(r"38;2;([\d;]+);48;2;([\d;]+)m▀", line) for line in wall])
    pixels = cells.transpose(0, 2, 1).reshape(2 * len(wall), -1)
    shelf, lamp = np.argwhere(pixels == "255;0;0"), np.argwhere(pixels == "0;0;255")
    metre = np.ptp(shelf[:, 1]) / 4
    assert lamp.mean(axis=0) - shelf[-1] == pytest.approx([metre, 0], abs=1.5)
    assert len(lamp) >= 9
    assert desk.startswith("desk")
