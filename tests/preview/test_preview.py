import sys
from io import BytesIO
from itertools import islice

import numpy as np
import pytest
import soundfile
from PIL import Image

from beatlight.audio.demo import Demo, demo_beats
from beatlight.cli import main
from beatlight.config import Config
from beatlight.preview import animation, form, timeline
from beatlight.preview.frames import PreviewFrame, play
from beatlight.preview.style import BACKGROUND
from tests.support import music
from tests.support.light import on_beat, settings
from tests.support.program import beatlight


@pytest.fixture
def song(tmp_path):
    soundfile.write(tmp_path / "song.wav", music.groove(126, 16), music.RATE)
    return tmp_path / "song.wav"


def test_the_png_marks_the_beats_and_shows_the_light_on_them(song, tmp_path):
    words = ["--start", 8, "--seconds", 7.8, "--effect", "Pulse"]
    result = beatlight("preview", song, "-o", tmp_path / "a.PNG", *words)
    assert (result.returncode, result.stderr) == (0, "")
    picture = np.array(Image.open(tmp_path / "a.PNG"), int)[:, timeline.MARGIN : -timeline.MARGIN]

    def seconds(is_on):
        return 8 + (np.flatnonzero(is_on[1:] & ~is_on[:-1]) + 1) / (
            timeline.LINE_WIDTH / timeline.LINE_S
        )

    beats = music.steady(126, 16)[17:-1]
    marks = np.any(picture[timeline.ABOVE - 3] != BACKGROUND, axis=1)
    assert seconds(marks) == pytest.approx(beats, abs=0.025)
    assert seconds(picture[timeline.ABOVE + 70].max(axis=1) > 110) == pytest.approx(beats, abs=0.03)


def test_the_gif_runs_in_real_time_and_the_wave_moves_along_it(song, tmp_path):
    words = ["-o", str(tmp_path / "a.gif"), "--start", "10", "--seconds", "1.2"]
    assert main(["preview", str(song), *words]) == 0
    crests, total_ms = [], 0
    with Image.open(tmp_path / "a.gif") as animation:
        for frame in range(animation.n_frames):
            animation.seek(frame)
            total_ms += animation.info["duration"]
            light = np.array(animation.convert("RGB"), int)[60:].sum(axis=(0, 2))
            crests.append(light.argmax() / animation.width)
    assert total_ms == pytest.approx(1200, abs=30)
    assert np.median(np.diff(crests)) == pytest.approx(0.03 * 126 / 60, abs=0.02)


def drawn(painter, config, frames):
    painter.draw(frames, config, file := BytesIO())
    return np.array(Image.open(file).convert("RGB"), int)


def test_a_whole_song_fits_a_page_under_an_overview_of_its_light_and_its_sections():
    config, sections = settings(strip={"leds": 4, "fps": 10}), ["groove", "break", "build", "drop"]

    def frame(second):
        section = sections[int(second // 60)]
        is_break = section == "break"
        state = on_beat(2 * second, section=section, level_db=-20 - 12 * is_break)
        return PreviewFrame([np.full((4, 3), 20 if is_break else 200, np.uint8)], state, [])

    picture = drawn(timeline, config, map(frame, np.arange(2400) / 10))
    assert picture.shape[0] < 2000
    minutes = picture[:300, timeline.MARGIN + 150 :: 300].transpose(1, 0, 2)
    assert (minutes[:, timeline.ABOVE + 70, 0] > 150).tolist() == [True, False, True, True]
    loudness = []
    for column, section in zip(minutes, sections, strict=True):
        colour = np.array(form.SECTION_COLOURS[section])
        assert (column == colour).all(axis=1).any()
        loudness.append((column == colour * 3 // 5).all(axis=1).sum())
    assert loudness[1] == pytest.approx(loudness[0] / 2, abs=3)


@pytest.mark.parametrize("painter", [timeline, animation])
def test_a_matrix_is_drawn_as_it_hangs(painter):
    matrix = {"width": 8, "height": 8, "serpentine": True, "corner": "bottom-right"}
    config, pixels = settings(strip={"leds": 64}, segments=[matrix]), np.zeros((64, 3), np.uint8)
    pixels[0], pixels[63], pixels[56] = (255, 0, 0), (0, 255, 0), (0, 0, 255)
    frames = [PreviewFrame([pixels], on_beat(n / 30), []) for n in range(15)]
    picture = drawn(painter, config, frames)
    is_pure = picture - (picture.sum(axis=2, keepdims=True) - picture) > 160
    red, green, blue = (np.argwhere(is_pure[..., each]).mean(axis=0) for each in range(3))
    side = red[0] - green[0]
    assert side > 50
    assert red - green == pytest.approx([side, 0], abs=2)
    assert green - blue == pytest.approx([0, side], abs=2)


def test_a_room_is_drawn_with_large_lamps_and_the_names_of_its_lights():
    def picture(name):
        shelf = {"type": "ddp", "name": name, "leds": 120, "from": [0, 1], "to": [4, 1]}
        lamp = {"type": "wiz", "name": "corner", "host": "127.0.0.1", "at": [4, 0]}
        pixels = [np.zeros((120, 3), np.uint8), np.uint8([[0, 255, 0]])]
        frames = [PreviewFrame(pixels, on_beat(0), [])]
        return drawn(animation, settings(lights=[shelf, lamp]), frames)

    shelf = picture("shelf")
    lamp = np.argwhere(shelf[..., 1] - shelf[..., 0] > 200)
    name = np.argwhere(abs(shelf - picture("bar")).max(axis=2) > 60)
    assert np.ptp(lamp, axis=0).min() > 20
    assert name[:, 0].max() < lamp[:, 0].min()
    assert name[:, 1].mean() == pytest.approx(animation.WIDTH / 2, abs=20)


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("song.wav -o old.jpg", 2, "end it in .png or .gif"),
        ("song.wav -o old.gif --seconds 61", 2, "up to 60"),
        ("song.wav -o old.png --seconds 0", 2, "use above 0"),
        ("song.wav -o old.png --effect strobe", 2, "wave"),
        ("song.wav -o old.png --start 17", 1, "no sound from 17 s on"),
        ("none.wav -o old.png", 1, "none.wav"),
        ("song.wav -o none/new.png --seconds 1", 1, "name a file that can be written"),
    ],
)
def test_a_mistake_gets_one_line_and_spoils_nothing(song, capsys, words, status, message):
    old = song.with_name("old.png")
    old.write_text("an earlier picture")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(song.parent)
        assert main(["preview", *words.split()]) == status
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert old.read_text() == "an earlier picture"


def test_a_missing_library_is_named(tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "PIL", None)
    monkeypatch.delitem(sys.modules, "beatlight.preview.timeline")
    assert main(["preview", "demo", "-o", str(tmp_path / "a.png")]) == 1
    assert "-m pip install pillow" in capsys.readouterr().err


@pytest.mark.parametrize(("audio", "start"), [("demo", "601"), ("demo", "1e9"), ("a.wav", "1e9")])
def test_a_start_past_the_limit_is_refused(audio, start, tmp_path):
    result = beatlight("preview", audio, "--start", start, "-o", tmp_path / "a.png")
    assert (result.returncode, result.stderr.count("\n")) == (2, 1)
    assert "use 0 to" in result.stderr


def test_a_late_start_skips_ahead_and_keeps_the_recordings_times(monkeypatch):
    monkeypatch.setattr("beatlight.preview.frames.LEAD_IN_S", 5)
    frames = list(islice(play(Demo(), Config(), from_s=12), 7 * 60))
    truth = np.array([beat.time_s for beat in islice(demo_beats(), 40)])
    times = [beat.time for frame in frames[-120:] for beat in frame.beats]
    assert frames[0].state.time == pytest.approx(7 + 1 / 60)
    assert len(times) == 4
    assert all(time > 12 and abs(truth - time).min() < 0.03 for time in times)


@pytest.mark.parametrize(
    "segment",
    [{}, {"ring": True, "leds": 1}, {"width": 1, "height": 300}, {"width": 150, "height": 2}],
)
@pytest.mark.parametrize(("painter", "count"), [(animation, 1), (timeline, 1), (timeline, 101)])
def test_any_shape_and_any_length_can_be_drawn(segment, painter, count):
    config = settings(strip={"leds": 300, "fps": 10}, segments=[segment])
    white = np.full((300, 3), 255, np.uint8)
    frames = [PreviewFrame([white], on_beat(n / 5), []) for n in range(count)]
    assert (drawn(painter, config, frames).min(axis=2) > 250).any()
