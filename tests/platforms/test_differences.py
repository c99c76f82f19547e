"""What other systems and processors need, as far as it can be tried on this one."""

import errno
import os
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from beatlight.audio.portaudio import NoMicrophoneError, choose_device
from beatlight.errors import in_words
from beatlight.wires.udp import look_up
from tests.support.program import beatlight

PROJECT = Path(__file__).parents[2]
# Stands in for PortAudio, and says how many threads were running as it loaded.
COUNTS_THREADS = "import threading; raise RuntimeError(f'{threading.active_count()} threads')"


def python(code, **options):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, **options)


@pytest.mark.parametrize(("platform", "buffer_s"), [("darwin", "0.05"), ("linux", "0.2")])
def test_core_audio_gets_a_short_buffer(platform, buffer_s):
    code = f"import sys, subprocess; sys.platform = {platform!r}\n"
    code += "from beatlight.audio import capture; print(capture.BUFFER_S)"
    assert python(code).stdout.strip() == buffer_s


def test_on_windows_portaudio_loads_before_any_thread_reads_a_pipe(tmp_path):
    (tmp_path / "sounddevice.py").write_text(COUNTS_THREADS)
    code = "import sys; from beatlight.audio import capture; sys.platform = 'win32'\n"
    code += "sys.argv[1:] = ['[null, 2]']; capture.main()"
    assert "1 threads" in python(code, cwd=tmp_path).stdout


def test_a_portaudio_that_needs_a_sound_server_is_explained(tmp_path):
    (tmp_path / "sounddevice.py").write_text("raise Exception('PulseAudio_Initialize: no server')")
    said = beatlight("devices", env=os.environ | {"PYTHONPATH": str(tmp_path)}).stderr
    assert "needs PulseAudio or PipeWire running" in said


@pytest.mark.parametrize("platform", ["darwin", "linux"])
def test_on_a_mac_no_route_may_be_a_denied_permission(monkeypatch, platform):
    monkeypatch.setattr(sys, "platform", platform)
    said = in_words(OSError(errno.EHOSTUNREACH, "No route to host"))
    assert said.startswith("No route to host")
    assert ("Local Network" in said) == (platform == "darwin")


def test_a_name_with_an_ipv4_address_is_not_asked_for_an_ipv6_one(monkeypatch):
    """macOS would wait five seconds for that answer."""
    real, families = socket.getaddrinfo, []

    def resolve(_, port, family, *more):
        families.append(family)
        return real("127.0.0.1", port, family, *more)

    monkeypatch.setattr(socket, "getaddrinfo", resolve)
    assert look_up("wled-a1b2c3.local", 80)[1] == ("127.0.0.1", 80)
    assert families == [socket.AF_INET]


def test_a_missing_microphone_may_be_held_by_the_service():
    with pytest.raises(NoMicrophoneError, match="systemctl stop beatlight"):
        choose_device([], None)


def test_only_our_own_false_matrix_warnings_are_kept_off_the_screen():
    code = """import warnings, beatlight
for module in "beatlight.lights.flashes", "theirs":
    warnings.warn_explicit("divide by zero encountered in dot", RuntimeWarning, module, 1, module)
"""
    assert python(code).stderr.startswith("theirs:1: RuntimeWarning")


def test_no_example_names_a_controller_that_cannot_exist():
    pages = [PROJECT / "README.md", *PROJECT.glob("docs/*.md"), *PROJECT.glob("config/*")]
    assert not [page for page in pages if "wled.local" in page.read_text()]
