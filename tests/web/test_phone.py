"""`run --phone`. It listens on every address, so it runs on a network of its own."""

import re
import subprocess
import sys
from contextlib import closing

import pytest
from PIL import Image

from tests.support import require, wait_for
from tests.support.island import Island
from tests.support.page import UPGRADE, Served
from tests.support.program import BEATLIGHT, beatlight
from tests.support.terminal import Tmux

HOME_ADDRESS = "192.168.7.5"
LINK = rf"http://{HOME_ADDRESS}:8080/#token=([\w-]+)"
OPEN_LIVE_VIEW = f"""import sys, http.client
connection = http.client.HTTPConnection("{HOME_ADDRESS}", 8080)
connection.request("GET", "/api/live?token=" + sys.stdin.read(), headers={UPGRADE})
print(connection.getresponse().status)"""


@pytest.fixture
def island():
    with Island() as island:
        for address in "10.8.0.2/32", f"{HOME_ADDRESS}/32":
            assert island.popen(["ip", "address", "add", address, "dev", "lo"]).wait() == 0
        yield island


def scanned(screen, path):
    """Returns what a reader that others wrote makes of the QR code on a terminal's screen."""
    lines = [line for line in screen.splitlines() if re.fullmatch("█[█▀▄ ]{20,}█ *|▀{20,} *", line)]
    picture = Image.new("L", (len(lines[0].rstrip()), 2 * len(lines)))
    for y, line in enumerate(lines):
        for x, block in enumerate(line.rstrip()):
            picture.putpixel((x, 2 * y), 255 * (block in "█▀"))
            picture.putpixel((x, 2 * y + 1), 255 * (block in "█▄"))
    picture.resize((8 * picture.width, 8 * picture.height), Image.NEAREST).save(path)
    command = ["zbarimg", "--quiet", "--raw", "--nodbus", path]
    return subprocess.run(command, capture_output=True, text=True).stdout.strip()


def status(island, token):
    """Opens the live view as a phone would, and returns the answer's status."""
    command = [sys.executable, "-c", OPEN_LIVE_VIEW]
    return int(subprocess.check_output(command, input=token.encode(), preexec_fn=island.enter))


def test_the_link_outlasts_a_restart_until_it_is_renewed(start, island):
    tokens = []
    for words in [], [], ["--new-token"]:
        show = start("run", "--input", "demo", "--phone", *words, preexec_fn=island.enter)
        tokens.append(wait_for(lambda: re.search(f"is at {LINK}", show.stderr))[1])  # noqa: B023
        assert (status(island, tokens[-1]), status(island, "")) == (101, 401)
        assert status(island, tokens[0]) == (401 if words else 101)
        assert show.stop() == 0
        assert "\x1b" not in show.stderr  # a log gets no QR code


@pytest.mark.parametrize("option", ["", "--sim"])
def test_a_small_terminal_shows_a_code_that_a_reader_turns_into_the_link(island, tmp_path, option):
    require("zbarimg", "nsenter")
    (tmp_path / "lamp.yaml").write_text("lights: [{type: ddp}]")
    command = f"{island.nsenter} {BEATLIGHT} run --input demo --phone --config {tmp_path}/lamp.yaml"
    with closing(Tmux(tmp_path, f"{command} {option}", columns=80, rows=24)) as terminal:
        terminal.expect("Sound  demo")
        link = terminal.expect(LINK)
        assert scanned(terminal.screen(), tmp_path / "code.png") == link[0]
        if option:
            assert status(island, link[1]) == 101
        else:
            terminal("send-keys", "n")
        terminal.expect("store a preset")  # the last of the lines that made way for the code


def test_a_page_for_this_computer_says_how_to_reach_a_phone(start):
    program = Served(start, "--sim").program
    wait_for(lambda: "for a phone, use --phone" in program.stderr)


@pytest.mark.parametrize(
    ("words", "advice"),
    [("--phone 1.2.3.4:80", "such as 8080"), ("--phone 70000", "8080"), ("--new-token", "--phone")],
)
def test_a_wrong_flag_gets_one_line(words, advice):
    result = beatlight("run", "--sim", *words.split())
    (line,) = result.stderr.splitlines()
    assert (result.returncode, advice in line) == (2, True)
