"""The manual's commands run. Those that need a person or hardware are at least understood."""

import re
import shlex
import subprocess
import sys
import tomllib
from importlib import import_module
from importlib.util import find_spec

import pytest
import soundfile

from beatlight import cli
from beatlight.audio.demo import Demo
from tests.support import posix_only, require
from tests.support.broker import Broker
from tests.support.island import Island
from tests.support.manual import PROJECT, code, commands
from tests.support.page import Served
from tests.support.program import BEATLIGHT

pytestmark = posix_only

BEATLIGHT_COMMANDS = commands(r"beatlight (?!\S+:)[a-z]")
# These ask questions, or look for this computer's sound devices.
NEEDS_A_PERSON_OR_HARDWARE = (
    r"beatlight (setup|find-address|doctor|devices|test-strip$)|--input system"
)
PLACEHOLDERS = {
    "profile FILE --mode NAME": "profile par.qxf --mode 6",
    "FILE": "rig.yaml",
    "--effect flash": "--effect pulse",  # the reader has just written `flash`
}
LAN_ADDRESS = r"192\.168\.\d+\.\d+"
# What makes each command end soon.
BRIEFLY = {"run": " --duration 0.5", "preview": " --seconds 0.2", "test-strip": " --seconds 0"}
# A WLED controller on its usual ports. For each line that it reads, it prints how many frames came.
CONTROLLER = """
import sys
from tests.support.ddp import DdpReceiver
from tests.support.wled import MockWled
wled, strip = MockWled(), DdpReceiver(4048)
print(wled.port, flush=True)
for _ in sys.stdin:
    print(len(strip.frames), flush=True)
    strip.frames.clear()
"""


def filled_in(command):
    for placeholder, value in PLACEHOLDERS.items():
        command = command.replace(placeholder, value)
    return command


@pytest.fixture
def files(folder):
    """Adds the music and the rig that the commands name. The rig's node becomes this computer."""
    demo = Demo()
    sound = demo.read(7 * demo.sample_rate)[::4]
    for name in "song.flac", "song.mp3", "set.flac", "Music/a.wav", "dance/a.wav":
        path = folder / name
        path.parent.mkdir(exist_ok=True)
        soundfile.write(path, sound, demo.sample_rate // 4)
        path.with_suffix(".beats").write_text("".join(f"{n * 60 / 124}\n" for n in range(14)))
    (folder / "tempi.csv").write_text("file,bpm\na,124\n")
    rig = next(piece.text for piece in code("yaml") if piece.page == "dmx.md")
    (folder / "rig.yaml").write_text(re.sub(LAN_ADDRESS, "127.0.0.1", rig))


@pytest.fixture(scope="module")
def island():
    with Island() as island:
        yield island


@pytest.fixture(scope="module")
def controller(island):
    """A stand-in for WLED on the island: its address, and a function that counts its new frames."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    process = island.popen([sys.executable, "-c", CONTROLLER], cwd=PROJECT, **pipes)

    def new_frames():
        print(file=process.stdin, flush=True)
        return int(process.stdout.readline())

    return f"127.0.0.1:{int(process.stdout.readline())}", new_frames


@pytest.mark.parametrize("command", BEATLIGHT_COMMANDS)
def test_each_command_is_understood(command, monkeypatch):
    words = shlex.split(filled_in(command).partition(" > ")[0])[1:]
    if len(words) == 1:  # a sentence may name a command without its arguments
        assert words[0] in cli.COMMANDS
    else:
        module = import_module(f"beatlight.cli.{words[0].replace('-', '_')}")
        monkeypatch.setattr(module, "run", lambda _: 0)
        assert cli.main(words) == 0


def can_be_run(command):
    is_only_named = command in ("beatlight analyze", "beatlight compare")
    return not (is_only_named or re.search(NEEDS_A_PERSON_OR_HARDWARE, command))


@pytest.mark.parametrize("command", [each for each in BEATLIGHT_COMMANDS if can_be_run(each)])
def test_each_command_runs(command, files, island, controller):
    address, new_frames = controller
    if "bpm-tools" in command:
        require("bpm")
    line = re.sub(LAN_ADDRESS, address, filled_in(command)).replace("--start 600", "--start 1")
    line += BRIEFLY.get(command.split()[1], "")
    if command.startswith("beatlight run") and "--input" not in command:
        line += " --input demo"
    result = subprocess.run(
        shlex.quote(BEATLIGHT) + line.removeprefix("beatlight"),
        shell=True,
        preexec_fn=island.enter,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert result.returncode == 0, result.stderr
    assert bool(new_frames()) == ("--wled" in command)


def test_the_request_to_the_api_is_accepted(start):
    require("curl")
    [request] = [piece.text for piece in code("sh") if piece.text.startswith("curl")]
    page = Served(start, "--sim")
    subprocess.run(request.replace(":8080", f":{page.port}"), shell=True, check=True)
    assert page.get("settings")["settings"]["effect"]["name"] == "chase"


def test_the_mqtt_messages_are_obeyed(start, tmp_path, ddp):
    broker = Broker(tmp_path)
    settings = {
        "mqtt": broker.settings,
        "lights": [ddp.output | {"name": "shelf"}],
        "presets": [{"name": "Dinner", "effect": "pulse"}],
    }
    [block] = [piece.text for piece in code("sh") if piece.text.startswith("mosquitto_pub")]
    try:
        broker.start()
        program = start("run", "--input", "demo", config=settings)
        broker.expect("beatlight/beatlight/availability", "online")
        to_the_broker = f"mosquitto_pub -h 127.0.0.1 -p {broker.port} -q 1"
        subprocess.run(block.replace("mosquitto_pub", to_the_broker), shell=True, check=True)
        broker.expect("beatlight/beatlight/light", lambda state: "bounce" in state)  # after pulse
        broker.expect("beatlight/beatlight/lights/shelf", lambda state: "OFF" in state)
        assert "ignored" not in program.stderr
    finally:
        broker.stop()


@pytest.mark.parametrize("piece", code("sh"), ids=lambda piece: piece.page)
def test_each_shell_block_is_valid_shell(piece):
    subprocess.run(["sh", "-n", "-c", piece.text], check=True)


def test_each_target_of_make_is_there():
    targets = re.search(r"\.PHONY:(.*)", (PROJECT / "Makefile").read_text())[1].split()
    assert {command.split()[1] for command in commands("make ")} <= set(targets)


def test_each_benchmark_and_training_module_is_there():
    lines = commands(r"\S*python -m (benchmarks|training)")
    modules = {line.split()[2] for line in lines} - {"benchmarks.NAME"}
    assert [module for module in modules if not find_spec(module)] == []


@pytest.mark.parametrize("command", commands(r"(systemd/)?install\.sh "))
def test_the_installer_knows_each_option(command):
    options = command.split()[1:]  # it reads these before --help ends it
    subprocess.run([PROJECT / "systemd/install.sh", *options, "--help"], check=True)


def test_what_pipx_is_given_is_what_the_project_declares():
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text())["project"]
    [wheel] = commands(r"pipx install \S+\.whl")
    assert wheel.endswith(f"/beatlight-{project['version']}-py3-none-any.whl")
    extras = project["optional-dependencies"].values()
    optional = {re.match(r"[\w-]+", need)[0] for needs in extras for need in needs}
    injected = {word for line in commands("pipx inject") for word in line.split()[3:]}
    assert injected - optional == {"./examples/plugin"}
