import os
import sys

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import pytest
from hypothesis import settings

from tests.support.ddp import DdpReceiver
from tests.support.program import Program
from tests.support.virtual_mic import VirtualMic

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")

# These use ioctls, /proc, a Pi's files or systemd, some of them as they are imported.
NEED_LINUX = (
    "tests/doctor/*",
    "tests/faults/*",
    "tests/systemd/*",
    "tests/outputs/test_spi.py",
    "tests/outputs/test_ws281x.py",
    "tests/show/test_service.py",
)


class NeedsLinux(pytest.Module):
    def collect(self):
        pytest.skip("needs Linux", allow_module_level=True)


def pytest_pycollect_makemodule(module_path, parent):
    if sys.platform != "linux" and any(map(module_path.match, NEED_LINUX)):
        return NeedsLinux.from_parent(parent, path=module_path)


@pytest.fixture(autouse=True)
def isolated(tmp_path_factory, monkeypatch):
    """No test sees the settings or the sound devices of the machine it runs on."""
    home = tmp_path_factory.mktemp("home")
    (home / "beatlight").mkdir()
    (home / "beatlight" / "config.yaml").touch()
    (home / "alsa.conf").write_text("pcm.default { type pulse }")  # PortAudio aborts on none
    monkeypatch.setenv("XDG_CONFIG_HOME", str(home))
    monkeypatch.setenv("ALSA_CONFIG_PATH", str(home / "alsa.conf"))
    monkeypatch.setenv("PULSE_SERVER", f"unix:{home}/none")
    monkeypatch.delenv("NOTIFY_SOCKET", raising=False)


@pytest.fixture
def ddp():
    with DdpReceiver() as receiver:
        yield receiver


@pytest.fixture
def mic(isolated, monkeypatch):
    with VirtualMic() as microphone:
        for name, value in microphone.environment.items():
            monkeypatch.setenv(name, value)
        microphone.start()
        yield microphone


@pytest.fixture
def start(tmp_path):
    """Starts the installed command, with settings if given, and ends it after the test."""
    programs = []

    def start(*words, config=None, **options):
        programs.append(Program(tmp_path / f"program{len(programs)}", words, config, **options))
        return programs[-1]

    yield start
    for program in programs:
        program.kill()
