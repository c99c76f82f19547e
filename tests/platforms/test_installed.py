"""What a user does first, on any system. It needs only the installed package and pytest."""

import json
import os
import signal
import socket
import subprocess
import sys
import threading
import urllib.request
from contextlib import contextmanager, suppress

import pytest
import soundfile

from beatlight.audio.demo import Demo

DEMO_BPM = 124
COMMAND = [sys.executable, "-P", "-m", "beatlight"]
windows_only = pytest.mark.skipif(sys.platform != "win32", reason="needs Windows")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    for variable in "HOME", "USERPROFILE", "APPDATA", "XDG_CONFIG_HOME":
        monkeypatch.setenv(variable, str(tmp_path))
    (tmp_path / "beatlight").mkdir()
    (tmp_path / "beatlight" / "config.yaml").touch()
    monkeypatch.chdir(tmp_path)
    return tmp_path


def beatlight(*words, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    options.setdefault("stdin", None if "input" in options else subprocess.DEVNULL)
    return subprocess.run([*COMMAND, *words], timeout=120, **options)


def write_demo(path, seconds=8, **options):
    demo = Demo()
    with open(path, "wb") as file:
        soundfile.write(file, demo.read(seconds * demo.sample_rate), demo.sample_rate, **options)
    return path


@contextmanager
def controller(home):
    """Points the settings at a DDP stand-in, and gives the frames that it gets."""
    frames = []
    with socket.socket(type=socket.SOCK_DGRAM) as receiver:
        receiver.bind(("127.0.0.1", 0))
        receiver.settimeout(1)
        output = {"type": "ddp", "host": "127.0.0.1", "port": receiver.getsockname()[1]}
        (home / "beatlight" / "config.yaml").write_text(json.dumps({"outputs": [output]}))
        is_over = threading.Event()

        def receive():
            while True:
                try:
                    frames.append(receiver.recv(2048)[10:])
                except TimeoutError:
                    if is_over.is_set():
                        return

        thread = threading.Thread(target=receive)
        thread.start()
        try:
            yield frames
        finally:
            is_over.set()
            thread.join()


@contextmanager
def running(*words, command=COMMAND, **options):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*command, "run", *words], **pipes, **options) as program:
        impatience = threading.Timer(90, program.kill)
        impatience.start()
        try:
            yield program
        finally:
            impatience.cancel()
            with suppress(OSError):
                program.kill()


def wait_for_a_beat(program):
    assert any(json.loads(line)["event"] == "beat" for line in program.stdout)


def test_the_command_line():
    assert beatlight("--version").stdout.startswith(b"beatlight ")
    refusal = beatlight("run", "--bpm", "fast")
    assert (refusal.returncode, refusal.stderr.count(b"\n")) == (2, 1)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_settings_as_notepad_saves_them(home, encoding):
    text = 'audio:\r\n  device: "Küche à 東京"\r\n'
    (home / "beatlight" / "config.yaml").write_bytes(text.encode(encoding))
    assert "device: Küche à 東京" in beatlight("config").stdout.decode()


def test_analyze_writes_utf8_csv_from_several_processes(home):
    names = ["a.flac", "b.mp3", "東京 à.wav"]
    for name in names:
        write_demo(home / name, format=name.rpartition(".")[2])
    result = beatlight("analyze", "--csv", "--jobs", "2", *names)
    rows = [line.split(",") for line in result.stdout.decode().splitlines()[1:]]
    assert (result.returncode, [row[0] for row in rows]) == (0, names), result.stderr
    assert [float(row[2]) for row in rows] == pytest.approx([DEMO_BPM] * 3, abs=1)


def test_sound_on_standard_input_lights_a_controller_and_leaves_it_dark(home):
    sound = write_demo(home / "song", 5, format="WAV").read_bytes()
    with controller(home) as frames:
        result = beatlight("run", "--input", "-", "--events", "-", input=sound)
    assert (result.returncode, result.stderr) == (0, b"")
    beats = [each for each in map(json.loads, result.stdout.splitlines()) if "bpm" in each]
    assert beats[-1]["bpm"] == pytest.approx(DEMO_BPM, abs=2)
    assert len(set(frames)) > 30
    assert not any(frames[-1])


def test_the_page_changes_and_saves_the_settings(home):
    with controller(home), running("--input", "demo", "--web", "0") as program:
        address = next(line for line in program.stderr if b"http://" in line).split()[-1].decode()
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

        def ask(route, method="GET", body=None):
            request = urllib.request.Request(address + route, body, method=method)
            with opener.open(request, timeout=30) as response:
                return response.headers["Content-Type"], response.read()

        assert "html" in ask("")[0]
        for brightness in b"0.25", b"0.75":
            ask("api/settings", "PATCH", b'{"strip": {"brightness": %s}}' % brightness)
            ask("api/save", "POST", b"")
            assert brightness in (home / "beatlight" / "config.yaml").read_bytes()


def test_doctor_writes_its_report():
    result = beatlight("doctor", "--report")
    assert b"ok    tracker" in result.stdout
    assert b"Traceback" not in result.stderr


@windows_only
def test_patterns_and_the_home_folder_are_expanded(home):
    write_demo(home / "song.wav", format="WAV")
    assert b"song.wav" in beatlight("analyze", "~\\*.wav").stdout


@windows_only
def test_ogg_in_a_pipe_is_refused_with_a_way_round(home):
    """libsndfile for Windows cannot decode it."""
    sound = write_demo(home / "song", 1, format="OGG").read_bytes()
    result = beatlight("run", "--input", "-", input=sound)
    assert (result.returncode, result.stderr.count(b"\n")) == (1, 1), result.stderr
    assert b"ffmpeg -i SOURCE -f wav -" in result.stderr


@windows_only
def test_nul_is_no_terminal(home):
    with open(os.devnull, "wb") as nothing:
        result = beatlight("run", "--sim", "--input", "demo", "--duration", "1", stdout=nothing)
    assert (result.returncode, result.stderr) == (0, b"")
    assert b"needs sound" not in beatlight("run", "--sim", "--input", "-").stderr


@windows_only
def test_closing_the_console_leaves_the_lights_dark(home):
    """Windows calls the handlers on a new thread, and ends the process as soon as one returns."""
    closing = """import ctypes, os, sys, threading, beatlight.cli
register = ctypes.windll.kernel32.SetConsoleCtrlHandler
def close(handler):
    while not os.path.exists("close"):
        threading.Event().wait(0.1)
    os._exit(9 if handler(2) else 1)
def spy(handler, is_added):
    threading.Thread(target=close, args=(handler,)).start() if is_added else None
    return register(handler, is_added)
ctypes.windll.kernel32.SetConsoleCtrlHandler = spy
beatlight.cli.main()"""
    command = [sys.executable, "-P", "-c", closing]
    with (
        controller(home) as frames,
        running("--input", "demo", "--events", "-", command=command) as program,
    ):
        wait_for_a_beat(program)
        (home / "close").touch()
        assert program.wait(20) == 9
    assert any(map(any, frames))
    assert not any(frames[-1])


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGTERM to catch")
def test_sigterm_leaves_the_lights_dark(home):
    with controller(home) as frames, running("--input", "demo", "--events", "-") as program:
        wait_for_a_beat(program)
        program.send_signal(signal.SIGTERM)
        assert program.wait(20) == 0
    assert not any(frames[-1])
