import os
import shlex
import shutil
import subprocess
import sys
from contextlib import ExitStack, closing, suppress
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import pytest
from hypothesis import settings

from tests.support import wait_for
from tests.support.ddp import DdpReceiver
from tests.support.program import BEATLIGHT, Program
from tests.support.terminal import Tmux
from tests.support.virtual_mic import VirtualMic
from tests.support.wled import MockWled

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")

SUPPORT = Path(__file__).with_name("support")
# These use ioctls, /proc, a Pi's files or systemd, some of them as they are imported.
NEED_LINUX = (
    "tests/audio/test_pipe.py",
    "tests/audio/test_system_sound.py",
    "tests/doctor/*",
    "tests/setup/*",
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


@pytest.fixture(scope="session")
def no_jack(tmp_path_factory):
    if sys.platform != "linux" or not shutil.which("cc"):
        return ""
    library, source = tmp_path_factory.mktemp("jack") / "no_jack.so", SUPPORT / "no_jack.c"
    subprocess.run(["cc", "-shared", "-fPIC", "-o", library, source], check=True)
    return str(library)


@pytest.fixture(autouse=True)
def isolated(tmp_path_factory, monkeypatch, no_jack):
    """No test sees the settings or the sound devices of the machine it runs on."""
    home = tmp_path_factory.mktemp("home")
    (home / "beatlight").mkdir()
    (home / "beatlight" / "config.yaml").touch()
    (home / "alsa.conf").write_text("pcm.default { type pulse }")  # PortAudio aborts on none
    monkeypatch.setenv("XDG_CONFIG_HOME", str(home))
    monkeypatch.setenv("ALSA_CONFIG_PATH", str(home / "alsa.conf"))
    monkeypatch.setenv("PULSE_SERVER", f"unix:{home}/none")
    monkeypatch.setenv("LD_PRELOAD", no_jack)
    monkeypatch.delenv("NOTIFY_SOCKET", raising=False)


@pytest.fixture
def ddp():
    with DdpReceiver() as receiver:
        yield receiver


@pytest.fixture
def ddp_on_its_usual_port():
    """There is only one such port, so tests that run side by side wait their turn."""

    def bound():
        with suppress(OSError):
            return DdpReceiver(4048)

    with wait_for(bound, 120, "port 4048") as receiver:
        yield receiver


@pytest.fixture
def wled():
    controller = MockWled()
    yield controller
    controller.switch_off()


@pytest.fixture
def terminal(tmp_path):
    """Runs the installed command in a real terminal."""
    with ExitStack() as stack:

        def terminal(*words):
            command = shlex.join([BEATLIGHT, *map(str, words)])
            return stack.enter_context(closing(Tmux(tmp_path, command)))

        yield terminal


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
