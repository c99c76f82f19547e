import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack

import numpy as np
import pytest

from beatlight.config import files, load_config, parse_config
from beatlight.web.live import MOST_VIEWERS
from beatlight.web.server import MOST_CONNECTIONS
from beatlight.web.static_files import STATIC
from tests.support import posix_only, wait_for
from tests.support.page import UPGRADE, Served, with_a_disk_that
from tests.support.program import beatlight

TOKEN = "a-token-for-tests"
NEXT_PICTURE = bytes([0x81, 0x80, 0, 0, 0, 0])  # an empty, masked text message


def test_changes_apply_without_losing_the_beat(start, ddp):
    page = Served(start, "--events", "-", config={"outputs": [ddp.output]})
    wait_for(lambda: len(page.program.events("beat")) > 4)
    effect = {"name": "pulse", "palette": ["green"]}
    status, answer = page.change(effect=effect, tempo={"max_bpm": 170}, latency_ms=-30)
    assert (status, answer["unsaved"]) == (200, True)
    assert answer["settings"]["tempo"] == {"min_bpm": 105, "max_bpm": 170}
    kept = page.change(effect={"decay_beats": 0.8})[1]["settings"]["effect"]
    assert kept == {**effect, "decay_beats": 0.8}
    wait_for(lambda: ddp.frames[-1][:, 1].all() and not ddp.frames[-1][:, ::2].any())
    beats = len(page.program.events("beat"))
    wait_for(lambda: len(page.program.events("beat")) > beats + 3)
    assert page.get("state")["bpm"] == pytest.approx(124, abs=3)
    assert not page.program.events("lost")
    assert page.program.stop() == 0
    assert len(page.program.stderr.splitlines()) == 2  # the link, and who can open it


def test_blackout_darkens_the_strip_and_cannot_be_made_to_strobe(start, ddp):
    page = Served(start, config={"effect": "glow", "outputs": [ddp.output]})
    wait_for(lambda: ddp.frames)
    began = time.monotonic()
    for turn in range(41):
        page.change(blackout=turn % 2 == 0)
        time.sleep(0.03)
    wait_for(lambda: not ddp.frames[-1].any())
    times, frames = ddp.since(began)
    lightings = np.sum(np.diff(frames.any(axis=(1, 2)).astype(int)) > 0)
    assert lightings <= 3 * (times[-1] - began)
    assert not page.change(blackout=False)[1]["unsaved"]
    wait_for(lambda: ddp.frames[-1].any())


def test_what_is_not_the_pages_to_change_is_refused_whole(start):
    page = Served(start, "--sim")
    before = page.get("settings")
    for body, status, message in [
        ({"outputs": [{"type": "ddp"}]}, 400, "outputs cannot be changed"),
        ({"audio": {"pipe": "x"}}, 400, "audio.pipe cannot be changed"),
        ({"effect": "vu", "strip": {"max_current_ma": "off"}}, 400, "max_current_ma cannot"),
        ({"strip": {"Max-Current-mA": "off"}}, 400, "cannot be changed"),
        ({"strip": {"<<": {"leds": 1}}}, 400, "cannot be changed"),
        ({"strip": None}, 400, "strip"),
        ({"blackout": True, "strip": {"brightness": 7}}, 400, "from 0 to 1"),
        ({"effect": "wavy"}, 400, "did you mean wave?"),
        ({"tempo": {"min_bpm": 200}}, 400, "must be below max_bpm"),
        ({"blackout": "yes"}, 400, "true or false"),
        (b'{"latency_ms": NaN}', 400, "from -5000 to 1000"),
        (b'{"effect": ' + b"[" * 600 + b"]" * 600 + b"}", 400, "nested"),
        ([], 400, "must be an object"),
        (b"\xff{", 400, "not JSON"),
        (b"[" * 9000, 400, "not JSON"),
        (b" " * 20_000, 413, "16384"),
    ]:
        answer = page.ask("PATCH", "/api/settings", body)
        assert (answer[0], message in answer[1]["error"]) == (status, True), answer
    assert page.get("settings") == before
    assert page.ask("GET", "/static/..%2Froutes.py")[0] == 404
    assert "Traceback" not in page.program.stderr


def test_an_unexpected_error_is_answered_and_its_traceback_is_logged_once(start, tmp_path):
    page = Served(start, "--sim", env=with_a_disk_that(tmp_path, "1 / 0"))
    page.change(effect="torch")
    for _ in range(2):
        status, answer = page.ask("POST", "/api/save")
        assert (status, "log has the details" in answer["error"]) == (500, True)
    assert "/api/save failed unexpectedly (ZeroDivisionError" in page.program.stderr
    assert page.program.stderr.count("Traceback") == 1
    assert page.get("settings")["unsaved"]


def test_every_file_of_the_page_is_served(start):
    page = Served(start, "--sim")
    for file in STATIC.rglob("*.*"):
        route = f"/static/{file.relative_to(STATIC).as_posix()}"
        assert page.ask("GET", route)[0] == 200, route


def test_other_sites_and_names_are_refused(start):
    page = Served(start, "--sim")
    for route, usual in ("/api/settings", {}), ("/api/live", UPGRADE), ("/", {}):
        for headers in [
            {"Host": f"other.example:{page.port}"},
            {"Host": "other.example", "Origin": "http://other.example"},
            {"Origin": "http://other.example"},
            {"Origin": "http://127.0.0.1:1"},
            {"Origin": "null"},
        ]:
            assert page.ask("GET", route, headers=usual | headers)[0] == 403
    assert page.ask("POST", "/api/save", headers={"Origin": "http://other.example"})[0] == 403
    own = {"Host": f"localhost:{page.port}", "Origin": f"http://localhost:{page.port}"}
    assert page.ask("GET", "/api/settings", headers=own)[0] == 200


def test_a_token_guards_every_route_of_the_api(start, monkeypatch):
    monkeypatch.setenv("BEATLIGHT_WEB_TOKEN", TOKEN)
    page = Served(start, "--sim")
    for method, name in [
        *[("GET", name) for name in ("schema", "state", "settings", "config.yaml", "live")],
        ("PATCH", "settings"),
        *[("POST", name) for name in ("save", "beat/tap", "next-look", "presets/store")],
        *[("POST", name) for name in ("thumbnail", "lights/add", "lights/remove", "lights/pair")],
    ]:
        for headers in {}, {"Authorization": "Bearer wrong"}, {"Authorization": "Bearer é"}:
            assert page.ask(method, f"/api/{name}", headers=headers)[0] == 401
    assert page.ask("GET", "/api/schema", headers={"Authorization": f"Bearer {TOKEN}"})[0] == 200
    assert page.ask("GET", f"/api/live?token={TOKEN}", headers=UPGRADE)[0] == 101
    assert TOKEN not in page.program.stderr


def test_stuck_clients_are_bounded_and_hold_up_neither_frames_nor_others(start, ddp):
    segments = [{"leds": 300}] * 30
    strip = {"leds": 9000, "max_current_ma": "off"}
    outputs = [{**ddp.output, "leds": 10}]
    page = Served(start, config={"strip": strip, "segments": segments, "outputs": outputs})
    with ExitStack() as stack:
        for _ in range(MOST_VIEWERS):
            status, viewer = page.open_live()
            assert status == 101
            stack.enter_context(viewer).sendall(NEXT_PICTURE * 2000)  # and it never reads one
        assert page.ask("GET", "/api/live", headers=UPGRADE)[0] == 503
        idlers = []
        for _ in range(MOST_CONNECTIONS + 10):
            idlers.append(stack.enter_context(page.connect()))
            time.sleep(0.005)
        assert page.change(effect="pulse")[0] == 200
        with pytest.raises(ConnectionError):  # noqa: PT012 - closed or reset, as the system likes
            if not idlers[0].recv(1):
                raise ConnectionError
        began = time.monotonic()
        wait_for(lambda: page.ask("GET", "/api/live", headers=UPGRADE)[0] == 101, 40)
        times, _ = ddp.since(began)
        assert np.diff(times, prepend=began, append=time.monotonic()).max() < 2
        assert page.program.stop() == 0
    assert "Traceback" not in page.program.stderr


def test_saving_leaves_the_command_lines_options_out(start, ddp):
    config = f"outputs: [{{type: ddp, port: {ddp.port}}}]\n"
    page = Served(start, "--sim", "--bpm", "90-180", config=config)
    page.change(latency_ms=12)
    assert page.get("config.yaml") == f"{config}latency_ms: 12\n".encode()
    assert page.program.config_path.read_text() == config
    assert not page.ask("POST", "/api/save")[1]["unsaved"]
    assert page.program.config_path.read_text() == f"{config}latency_ms: 12\n"


def test_with_no_file_yet_saving_makes_the_users(start):
    files.user_config_path().unlink()
    files.user_config_path().parent.rmdir()
    page = Served(start, "--sim")
    page.change(effect="torch")
    assert page.ask("POST", "/api/save")[0] == 200
    assert load_config(files.user_config_path()).effect.name == "torch"


@posix_only
def test_a_reload_replaces_what_was_changed_on_the_page(start):
    page = Served(start, "--sim", config={"effect": "chase"})
    page.change(effect="vu", latency_ms=5)
    wait_for(lambda: "locked" in page.get("state"))
    page.program.write_config({"effect": "ripple"})
    page.program.process.send_signal(signal.SIGHUP)
    wait_for(lambda: page.get("settings")["settings"]["effect"]["name"] == "ripple")
    assert page.change(strip={"brightness": 1})[1]["settings"]["latency_ms"] == 0


def test_a_port_in_use_or_a_bad_address_gets_one_line():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        busy = beatlight("run", "--sim", "--input", "demo", "--web", taken.getsockname()[1])
    bad = beatlight("run", "--sim", "--web", "http://localhost")
    for result, status, mend in (busy, 1, "choose another port"), (bad, 2, "such as 8080"):
        (line,) = result.stderr.splitlines()
        assert (result.returncode, mend in line) == (status, True)


@pytest.mark.parametrize(
    ("option", "status", "message"), [([], 0, ""), (["--web", "0"], 1, "-m pip install aiohttp")]
)
def test_only_the_page_needs_a_web_library(option, status, message):
    script = (
        "import sys; sys.modules.update(aiohttp=None, PIL=None, pythonosc=None, asyncio=None);"
        "from beatlight.cli import main; sys.exit(main())"
    )
    words = ["run", "--sim", "--input", "demo", "--duration", "0.2", *option]
    result = subprocess.run([sys.executable, "-c", script, *words], capture_output=True, text=True)
    assert (result.returncode, message in result.stderr) == (status, True)


@posix_only
def test_a_refused_reload_leaves_the_page_and_its_changes_as_they_were(start, ddp):
    page = Served(start, config={"outputs": [ddp.output], "idle": "off"})
    before = page.change(effect="glow", latency_ms=5)[1]
    wait_for(lambda: ddp.frames and ddp.frames[-1].any())
    page.program.write_config(
        {"outputs": [ddp.output, {"type": "spi", "device": "/dev/spidev9.9"}]}
    )
    page.program.process.send_signal(signal.SIGHUP)
    wait_for(lambda: "the old settings stay" in page.program.stderr)
    wait_for(lambda: "spidev9.9" in page.get("settings")["refused"])
    assert page.get("settings") | {"revision": before["revision"], "refused": ""} == before
    page.change(effect={"palette": ["green"]})
    wait_for(lambda: ddp.frames[-1][:, 1].any() and not ddp.frames[-1][:, ::2].any())
    assert page.program.stderr.count("the old settings stay") == 1


def test_a_broken_file_is_downloaded_as_it_last_loaded_without_the_options(start, ddp):
    config = {"outputs": [ddp.output], "strip": {"leds": 9}}
    page = Served(start, "--sim", "--bpm", "90-120", config=config)
    page.change(latency_ms=5)
    assert page.ask("POST", "/api/save")[0] == 200
    wanted = parse_config(
        page.program.config_path.read_text().replace('"leds": 9', '"leds": 9, brightness: 1')
    )
    page.change(strip={"brightness": 1})
    page.program.write_config("strip: {ledz: 3}")
    assert page.ask("POST", "/api/save")[0] == 409
    assert parse_config(page.get("config.yaml").decode()) == wanted


@posix_only
def test_under_the_service_the_lights_run_while_the_port_is_waited_for(start, ddp, tmp_path):
    env = os.environ | {"NOTIFY_SOCKET": str(tmp_path / "none")}
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port, config = taken.getsockname()[1], {"outputs": [ddp.output]}
        program = start("run", "--input", "demo", "--web", port, config=config, env=env)
        wait_for(lambda: ddp.frames and "trying again" in program.stderr)
    wait_for(lambda: f"http://127.0.0.1:{port}/" in program.stderr)
    socket.create_connection(("127.0.0.1", port)).close()
    assert program.stop() == 0
