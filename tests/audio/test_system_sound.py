"""`--input system`, against real sound servers whose default source is something else."""

import shutil
import subprocess
import sys
import tempfile
from contextlib import ExitStack, closing, nullcontext
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import soundfile

from beatlight.audio import system_sound
from beatlight.audio.microphone import Microphone
from beatlight.audio.settings import AudioSettings
from beatlight.errors import UsageError
from tests.support import music, require, wait_for
from tests.support.program import beatlight

QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


def pactl(*words):
    return subprocess.run(["pactl", *words], **QUIET).returncode == 0


@pytest.fixture
def pipewire(isolated, monkeypatch):
    require("pipewire", "pipewire-pulse", "wireplumber", "dbus-daemon", "pactl", "paplay")
    folder = Path(tempfile.mkdtemp(prefix="pw"))  # socket paths must be short
    bus = f"unix:path={folder}/bus"
    for name in "XDG_RUNTIME_DIR", "XDG_STATE_HOME", "HOME":
        monkeypatch.setenv(name, str(folder))
    monkeypatch.setenv("DBUS_SESSION_BUS_ADDRESS", bus)
    monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", bus)
    monkeypatch.setenv("PULSE_SERVER", f"unix:{folder}/pulse/native")
    servers = {
        "bus": ["dbus-daemon", "--session", "--nofork", f"--address={bus}"],
        "pipewire-0": ["pipewire"],
        ".": ["wireplumber"],
        "pulse/native": ["pipewire-pulse"],
    }
    with ExitStack() as stack:
        stack.callback(shutil.rmtree, folder)
        for its_socket, command in servers.items():
            server = stack.enter_context(subprocess.Popen(command, **QUIET))
            stack.callback(server.kill)
            wait_for((folder / its_socket).exists)
        wait_for(lambda: pactl("info"))
        yield


@pytest.mark.live
@pytest.mark.parametrize("server", ["mic", "pipewire"])
def test_it_hears_the_loudspeakers_and_follows_them_to_headphones(server, request, start, tmp_path):
    request.getfixturevalue(server)
    for name in "speakers", "headphones", "other":
        assert pactl("load-module", "module-null-sink", f"sink_name={name}", "norewinds=1")
    wait_for(lambda: pactl("set-default-source", "other.monitor"))
    wait_for(lambda: pactl("set-default-sink", "speakers"))
    program = start("run", "--input", "system", "--events", "-", config={"outputs": []})
    for sink, bpm in ("speakers", 116), ("headphones", 140):
        assert pactl("set-default-sink", sink)
        soundfile.write(song := tmp_path / f"{bpm}.wav", music.groove(bpm, 40), music.RATE)
        with subprocess.Popen(["paplay", "-d", sink, "--latency-msec=300", song]) as player:
            try:
                wait_for(lambda: any(abs(it["bpm"] - bpm) < 1 for it in program.events("beat")), 30)  # noqa: B023
            finally:
                player.kill()
    assert (program.stop(), program.stderr) == (0, "")


@pytest.mark.live
@pytest.mark.parametrize("server", ["mic", "pipewire"])
def test_it_never_hears_the_microphone_when_the_loudspeaker_goes(server, request, tmp_path):
    request.getfixturevalue(server)

    def add_sink(name):
        command = ["pactl", "load-module", "module-null-sink", f"sink_name={name}", "norewinds=1"]
        return subprocess.check_output(command, text=True).strip()

    def plays(sink, level):
        soundfile.write(path := tmp_path / f"{sink}.wav", np.full((8000 * 90, 2), level), 8000)
        player = subprocess.Popen(["paplay", "-d", sink, "--latency-msec=300", path])
        stack.enter_context(player)
        stack.callback(player.kill)

    def hears(level):
        levels.extend(float(np.median(block.samples)) for block in source.read())
        return levels and abs(levels[-1] - level) < 0.02

    modules = {name: add_sink(name) for name in ("room", "speakers", "headphones")}
    wait_for(lambda: pactl("set-default-source", "room.monitor"))
    wait_for(lambda: pactl("set-default-sink", "headphones"))
    levels = []
    with ExitStack() as stack:
        plays("room", -0.5)
        plays("speakers", 0.25)
        source = stack.enter_context(closing(Microphone(AudioSettings(device="system"))))
        wait_for(lambda: hears(0))
        assert pactl("set-default-sink", "speakers")
        assert pactl("unload-module", modules["headphones"])
        wait_for(lambda: hears(0.25))
    assert min(levels) > -0.1


def test_devices_lists_it_and_without_a_server_it_says_what_it_needs():
    assert "  system (" in beatlight("devices").stdout
    result = beatlight("run", "--sim", "--input", "system", "--duration", 20)
    assert (result.returncode, result.stderr.count("\n")) == (1, 1)
    assert "needs PulseAudio or PipeWire" in result.stderr


def test_macos_is_told_how(monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    with pytest.raises(UsageError, match="install BlackHole"):
        next(system_sound.blocks())


def test_windows_records_two_channels_of_the_default_loudspeaker(monkeypatch):
    def get_microphone(name, include_loopback):
        assert (name, include_loopback) == ("speakers", True)
        return SimpleNamespace(recorder=recorder, isloopback=True)

    def recorder(rate, channels, blocksize):
        assert rate == system_sound.SAMPLE_RATE
        return nullcontext(SimpleNamespace(record=lambda frames: np.full((frames, channels), 0.25)))

    speaker = SimpleNamespace(id="speakers")
    library = SimpleNamespace(default_speaker=lambda: speaker, get_microphone=get_microphone)
    monkeypatch.setitem(sys.modules, "soundcard", library)
    monkeypatch.setattr(sys, "platform", "win32")
    assert np.frombuffer(next(system_sound.blocks()), "<f4").tolist() == [0.25] * 4800
