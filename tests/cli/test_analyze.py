import csv
import io
import json
import logging
import os
import signal
import subprocess
import sys

import numpy as np
import pytest
import soundfile
from matplotlib.image import imread

from beatlight import BeatTracker
from beatlight.analysis.methods import METHOD_NAMES
from beatlight.cli import main
from beatlight.installing import pip_command
from tests.support import music, posix_only, wait_for
from tests.support.music import RATE
from tests.support.program import BEATLIGHT, beatlight


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(logging.getLogger("beatlight"), "handlers", [])  # `main` replaces them


@pytest.fixture
def song(tmp_path):
    def song(name, *tempi, seconds=10):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        soundfile.write(path, np.concatenate([music.groove(bpm, seconds) for bpm in tempi]), RATE)
        return path

    return song


@pytest.fixture
def analyze(capfd):
    def analyze(*words, status=0):
        assert main(["analyze", *map(str, words)]) == status
        return capfd.readouterr()

    return analyze


def records(text):
    return [json.loads(line) for line in text.splitlines()]


def test_bad_files_get_a_line_each_while_the_others_are_done_on_two_cores(song, tmp_path):
    song("music/a é.WAV", 120)
    song("music/z.wav", 140).rename("music/z.mp3")
    soundfile.write("music/silent.wav", np.zeros(RATE), RATE)
    bad = {
        "cut.flac": (song("whole.flac", 120).read_bytes()[:-50_000], "cut short"),
        "empty.wav": (b"", "is empty"),
        "phone.wav": (b"\0\0\0\x20ftypM4A " + bytes(99), "not audio"),
        "stub.mp3": (song("whole.mp3", 120).read_bytes()[:30], "not audio"),
        "text.ogg": (b"<html>", "not audio"),
    }
    for name, (data, _) in bad.items():
        (tmp_path / "music" / name).write_bytes(data)
    done = beatlight("analyze", "music", "gone.wav", "--json", "--jobs", 2)
    assert done.returncode == 1
    assert [each["bpm"] for each in records(done.stdout)] == pytest.approx(
        [120, 120, None, 140], abs=0.3
    )
    causes = {name: cause for name, (_, cause) in bad.items()} | {"gone.wav": "check the path"}
    for line, (name, cause) in zip(done.stderr.splitlines(), causes.items(), strict=True):
        assert name in line
        assert cause in line


def test_the_table_and_the_csv_agree_and_names_stay_text(song, analyze):
    song("=1+1.wav", 126)
    soundfile.write("quiet.wav", np.zeros(6 * RATE), RATE)
    words = ".", "--method", "tempogram"
    header, loud, quiet = analyze(*words).out.splitlines()
    row, silent_row = csv.DictReader(io.StringIO(analyze(*words, "--csv").out))
    assert header.split()[:2] == ["BPM", "Confidence"]
    assert float(loud.split()[0]) == float(row["bpm"]) == pytest.approx(126, abs=0.2)
    assert row["next_candidates"]
    assert row["next_candidates"] in loud
    assert row["file"] == "'=1+1.wav"
    assert (quiet.split(), silent_row["bpm"]) == (["no", "beat", "quiet.wav"], "")


@pytest.mark.parametrize("meter", [3, 4])
def test_with_no_settings_the_table_has_the_meter(analyze, meter):
    soundfile.write("song.wav", music.groove(132, 20, meter=meter), RATE)
    assert analyze("song.wav").out.splitlines()[1].split()[2] == f"{meter}/4"


@pytest.mark.parametrize("method", METHOD_NAMES)
def test_one_bar_is_too_short_in_every_form(song, analyze, method):
    words = song("loop.wav", 126, seconds=1.5), "--method", method
    assert "too short" in analyze(*words).out
    assert json.loads(analyze(*words, "--json").out)["too_short"]
    assert "too short" in analyze(*words, "--csv").err


@posix_only
def test_a_name_cannot_drive_the_terminal(song, analyze):
    assert "a\\x1b[2J\\n.wav" in analyze(song("a\x1b[2J\n.wav", 126, seconds=1)).out


@pytest.mark.parametrize("method", ["resonator", "energy-flux"])
def test_beats_and_events_are_the_live_trackers_and_namesakes_keep_their_own(
    song, analyze, tmp_path, method
):
    paths = song("a/x.wav", 115), song("b/x.wav", 140), song("y.wav", 126)
    analyze(*paths, "--beats-dir", "out", "--events-dir", "out", "--method", method)
    for path, name in zip(paths, ["a_x.wav", "b_x.wav", "y"], strict=True):
        audio = soundfile.read(path)[0]
        live = [beat for beat in BeatTracker(RATE).process(audio) if beat.time <= len(audio) / RATE]
        expected = np.array([(beat.time, beat.position) for beat in live])
        assert np.loadtxt(f"out/{name}.beats") == pytest.approx(expected, abs=1e-4)
        events = records((tmp_path / f"out/{name}.jsonl").read_text())
        assert {event["event"] for event in events} == {"beat", "bpm", "bpm_stable", "section"}
        told = [(event["time"], event["position"]) for event in events if event["event"] == "beat"]
        assert np.array(told) == pytest.approx(expected, abs=1e-4)


def test_trimming_hears_one_part_and_keeps_the_files_times(song, analyze):
    path = song("mix.flac", 112, 140, 124, seconds=12)
    out = analyze(path, "--start", 13, "--seconds", 10, "--json", "--beats-dir", ".").out
    assert (json.loads(out)["bpm"], json.loads(out)["seconds"]) == pytest.approx((140, 10), abs=0.3)
    times = np.loadtxt("mix.beats")[:, 0]
    assert times[0] > 13
    assert 22.5 < times[-1] <= 23
    assert "lower --start" in analyze(path, "--start", 99, status=1).err


def test_music_outside_the_range_is_followed_unless_that_is_a_limit(song, analyze):
    path = song("fast.wav", 174, seconds=30)
    out, err = analyze(path, "--json")
    assert (json.loads(out)["bpm"], err) == (pytest.approx(174, abs=0.3), "")
    out, err = analyze(path, "--json", "--bpm", "105-150")
    assert json.loads(out)["bpm"] is None
    assert "fast.wav: the music seems to be at 17" in err
    assert json.loads(out)["outside_bpm"] == pytest.approx(174, rel=0.02)
    out, err = analyze(path, "--json", "--bpm", "160-190")
    assert (json.loads(out)["bpm"], err) == (pytest.approx(174, abs=0.3), "")


@pytest.mark.parametrize("method", METHOD_NAMES)
def test_every_method_draws_what_it_saw_even_of_nothing(song, analyze, method):
    path = song("$^_{ 曲 $.wav", 126)
    soundfile.write("none.wav", np.zeros(0), RATE)
    out, err = analyze(path, "none.wav", "--method", method, "--plot", "plots", "--json")
    pictures = [imread(record["plot_file"]) for record in records(out)]
    blue_pixels = [np.sum(picture[..., 2] > picture[..., 0] + 0.2) for picture in pictures]
    assert blue_pixels[0] > blue_pixels[1] + 3000
    assert not err


def test_a_folder_that_cannot_be_made_is_refused_before_any_work(song, analyze):
    path = song("a.wav", 126, seconds=1)
    out, err = analyze(path, "--beats-dir", path, status=2)
    assert not out
    assert "name a folder that can be written" in err


def test_without_the_extra_the_resonator_works_and_the_rest_say_what_to_install(song):
    script = (
        "import sys; sys.modules.update(scipy=None, matplotlib=None);"
        "from beatlight.cli import main;"
        "flags = [], ['--method=autocorrelation'], ['--plot=plots'];"
        "print([main(['analyze', sys.argv[1], *each]) for each in flags])"
    )
    command = [sys.executable, "-c", script, song("a.wav", 126)]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.stdout.endswith("[0, 1, 1]\n")
    for line, library in zip(done.stderr.splitlines(), ["SciPy", "Matplotlib"], strict=True):
        assert f"needs {library}; run: {pip_command(library.lower())}" in line


@posix_only
def test_a_terminal_gets_a_progress_bar(song):
    import termios

    terminal, its_end = os.openpty()
    termios.tcsetwinsize(its_end, (24, 80))
    command = [BEATLIGHT, "analyze", song("a.wav", 126)]
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=its_end, check=True)
    assert b"1 of 1 files" in os.read(terminal, 1 << 16)
    os.close(its_end)
    os.close(terminal)


@posix_only
def test_ctrl_c_ends_the_workers_quietly(song, start, tmp_path):
    path = song("many/0.wav", 126, seconds=30)
    for number in range(1, 400):
        os.link(path, tmp_path / f"many/{number}.wav")
    # A shell makes its background jobs ignore Ctrl-C, and the program would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    program = start("analyze", "many", "--json", "--jobs", 2)
    wait_for(lambda: program.stdout)
    os.killpg(program.process.pid, signal.SIGINT)
    assert program.process.wait(20) == 130
    assert not program.stderr
    assert len(program.stdout.splitlines()) < 400


def test_reference_beats_beside_the_audio_are_never_overwritten(song, tmp_path):
    reference = song("music/a.wav", 126, seconds=1).with_suffix(".beats")
    reference.write_text("0.5\t1\n")
    refused = beatlight("analyze", "music", "--beats-dir", tmp_path / "music")
    assert (refused.returncode, refused.stderr.count("\n")) == (2, 1)
    assert "name another folder" in refused.stderr
    assert reference.read_text() == "0.5\t1\n"

    (tmp_path / "a.beats").write_text("an earlier result")
    assert beatlight("analyze", "music", "--beats-dir", tmp_path).returncode == 0
    assert "earlier" not in (tmp_path / "a.beats").read_text()
