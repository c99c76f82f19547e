"""Tap, next look and presets over the API, as the strip and a clock see them."""

import socket
from statistics import median

import pytest
from pythonosc.osc_message import OscMessage

from beatlight import timebase
from beatlight.config import load_config
from tests.support import wait_for
from tests.support.page import Served

pytestmark = pytest.mark.live


@pytest.mark.parametrize(("latency_ms", "early_s"), [(150, 0.15), (-1250, 0)])
def test_with_no_microphone_taps_drive_the_strip_and_a_clock(start, ddp, latency_ms, early_s):
    with socket.socket(type=socket.SOCK_DGRAM) as receiver:
        receiver.bind(("127.0.0.1", 0))
        receiver.settimeout(20)
        osc = {"type": "osc", "port": receiver.getsockname()[1]}
        config = {"idle": "off", "latency_ms": latency_ms, "outputs": [ddp.output, osc]}
        page = Served(start, config=config, source=())
        one_s = wait_for(lambda: page.get("state").get("clock")) - 1.5
        for beat in range(4):
            assert page.ask("POST", "/api/beat/tap", {"at": one_s + beat / 2}) == (200, {})
        errors = []
        while len(errors) < 7:
            if (message := OscMessage(receiver.recv(999))).address == "/beatlight/beat":
                due_s = one_s + (message.params[0] - 1) / 2 - early_s
                errors.append((timebase.now() - due_s + 1) % 2 - 1)
    # A busy machine makes a few beats late, but none early, and none nearer to another beat.
    assert -0.03 < min(errors) <= max(errors) < 0.25
    assert median(errors) == pytest.approx(0, abs=0.03)
    assert any(frame.any() for frame in ddp.frames)
    state = page.get("state")
    assert (state["bpm"], state["hearing"], state["idle"]) == (120, False, None)
    assert (state["manual"]["tempo"], state["section"]) == ("tapped", "groove")
    assert page.ask("POST", "/api/beat/auto")[0] == 200
    wait_for(lambda: not page.get("state")["locked"])
    assert page.get("state")["manual"] is None


def test_bad_requests_get_a_reason_and_change_nothing(start):
    page = Served(start, "--sim", source=("--input", "-"), stdin=-1, config="presets: {name: A}")
    before = page.get("settings")
    for route, body, status, message in [
        ("beat/hold", None, 409, "no beat yet"),
        ("beat/triple", None, 404, "docs/web.md"),
        ("beat/tap", {"at": -1}, 400, "up to 5 s ago"),
        ("beat/tap", b'{"at": NaN}', 400, "up to 5 s ago"),
        ("beat/tap", b'{"at": 1%s}' % (b"0" * 400), 400, "such as"),
        ("beat/tap", {"at": "now"}, 400, "such as"),
        ("beat/tap", {"\ud83c": 1}, 400, "such as"),
        ("presets/show", {"name": "B"}, 400, 'no preset is called "B"; use A'),
        ("presets/delete", {"name": "\ud83c"}, 400, "no preset is called"),
        ("presets/store", None, 400, "not JSON"),
        ("presets/store", {"name": " "}, 400, "1 to 40 characters"),
        ("presets/store", {"name": "x" * 41}, 400, "1 to 40 characters"),
        ("presets/store", {"name": "\x1b[2J"}, 400, "1 to 40 characters"),
        ("presets/store", {"name": "\ud83c"}, 400, "no character"),
        ("presets/store", {"name": "None"}, 400, "means no preset"),
    ]:
        answer = page.ask("POST", f"/api/{route}", body)
        assert (answer[0], message in answer[1]["error"]) == (status, True), answer
    assert page.get("settings") == before


def test_next_look_moves_a_playlist_on_and_otherwise_takes_the_next_effect(start, ddp):
    entries = [{"name": "pulse", "palette": [colour]} for colour in ("red", "blue")]
    effect = {"name": "playlist", "effects": entries, "bars": 128}
    page = Served(start, config={"effect": effect, "idle": "off", "outputs": [ddp.output]})
    wait_for(lambda: ddp.frames and ddp.frames[-1][:, 0].any())
    assert not page.ask("POST", "/api/next-look")[1]["unsaved"]
    wait_for(lambda: ddp.frames[-1][:, 2].any() and not ddp.frames[-1][:, 0].any())
    page.change(effect={"name": "wave", "palette": "ice"})
    effect = page.ask("POST", "/api/next-look")[1]["settings"]["effect"]
    assert (effect["name"], effect["palette"]) == ("pulse", "ice")


def test_a_preset_is_saved_at_once_and_alone_and_is_there_after_a_restart(start):
    page = Served(start, "--sim", config="# mine\n")
    page.change(effect="torch", strip={"brightness": 0.2})
    answer = page.ask("POST", "/api/presets/store", {"name": "Late night"})[1]
    assert (answer["presets"], answer["preset"]) == (["Late night"], "Late night")
    assert answer["unsaved"]
    path = page.program.config_path
    stored = "  - {name: Late night, effect: torch, idle: glow, brightness: 0.2}\n"
    assert path.read_text() == f"# mine\npresets:\n{stored}"
    assert page.program.stop() == 0

    page = Served(start, "--sim", "--config", path)
    assert page.get("settings")["preset"] is None
    settings = page.ask("POST", "/api/presets/show", {"name": "late NIGHT"})[1]["settings"]
    assert (settings["effect"]["name"], settings["strip"]["brightness"]) == ("torch", 0.2)
    path.chmod(0o444)
    assert page.ask("POST", "/api/presets/store", {"name": "Kept"})[0] == 409
    assert b"{name: Kept," in page.get("config.yaml")
    path.chmod(0o644)
    page.ask("POST", "/api/presets/delete", {"name": "Late night"})
    assert [preset.name for preset in load_config(path).presets] == ["Kept"]
