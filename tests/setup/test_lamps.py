"""Setting smart lamps up, and then keeping their keys secret."""

import io
import json
import os
import signal
import sys
import threading
from urllib.request import ProxyHandler, build_opener

import pytest
from msgspec import structs

from beatlight.cli import main
from beatlight.cli import setup as setup_command
from beatlight.config import load_config
from beatlight.outputs.wired.usb import AdalightSettings
from beatlight.setup import lamps, light
from tests.support import posix_only, wait_for
from tests.support.broker import free_port
from tests.support.lamps import MockHue, MockNanoleaf, MockWiz, made, new_certificate
from tests.support.program import beatlight


def typing(monkeypatch, *answers):
    monkeypatch.setattr(sys, "stdin", io.StringIO("\n".join(answers) + "\n"))


def press_when_asked(bridge, panels):
    wait_for(lambda: len(bridge.requests) > 1, 60)
    bridge.is_pressed = True
    wait_for(lambda: len(panels.requests) > 1, 60)
    panels.is_pairing = True


@pytest.mark.live
def test_lamps_are_paired_named_and_played_and_their_keys_show_nowhere(
    tmp_path, monkeypatch, capsys, start
):
    (planned := tmp_path / "c.yaml").write_text("# mine\n")
    path, port = tmp_path / "elsewhere" / "c.yaml", free_port()
    with (
        MockHue(new_certificate(tmp_path / "hue.pem")) as bridge,
        MockNanoleaf() as panels,
        MockWiz() as bulb,
    ):
        found = [
            structs.replace(made(it.keys).settings, leds=None) for it in (bridge, panels, bulb)
        ]
        monkeypatch.setattr(light, "find_lights", lambda: found)
        monkeypatch.setattr(lamps, "TRY_EVERY_S", 0.02)
        monkeypatch.setattr(setup_command, "choose_input", lambda: None)
        threading.Thread(target=press_when_asked, args=(bridge, panels), daemon=True).start()
        # Search; all; the first area; three names; no more; auto; the page; another file.
        typing(monkeypatch, "1", "", "", "", "Wall", "", "n", "", "", "n", str(path))
        assert main(["setup", "--config", str(planned)]) == 0
        shown = [capsys.readouterr().out]
        assert "Press the round button" in shown[0]
        assert load_config(path).idle.name == "release"
        lights = load_config(path).lights
        assert [(it.name, it.at) for it in lights] == [
            ("Lounge", (0, 0)),
            ("Wall", (1, 0)),
            ("WiZ", (2, 0)),
        ]

        bridge.streamed, panels.stream.heard[:], bulb.heard[:] = b"", [], []
        show = start("run", "--config", path, "--input", "demo", "--web", port, "--debug")
        wait_for(lambda: b"HueStream" in bridge.streamed and panels.stream.heard and bulb.changes)
        for route in "settings", "state", "schema", "config.yaml":
            url = f"http://127.0.0.1:{port}/api/{route}"
            shown.append(build_opener(ProxyHandler({})).open(url, timeout=20).read().decode())
        assert json.loads(shown[2])["lights"][0]["leds"] == 3
        panels.is_reset = True  # so that something fails, with the token in its request
        assert show.stop(timeout_s=20) == 0
        assert bridge.streamer is None
        assert bulb.changes[-1] == {"state": False}
    shown += [show.stdout, show.stderr, path.read_text()]
    shown += [beatlight("config", "--config", path).stdout]
    shown += [beatlight("doctor", "--report", "--config", path).stdout]
    assert all("Lounge" in text for text in shown[-3:])
    for secret in bridge.USERNAME, bridge.CLIENTKEY, panels.TOKEN:
        assert secret in path.with_name("pairings.json").read_text()
        assert secret.lower() not in "".join(shown).lower()


def test_a_lamp_that_is_not_paired_in_time_is_left_out_with_one_line(tmp_path, monkeypatch, capsys):
    with MockNanoleaf() as panels:
        monkeypatch.setattr(light, "ask_for_a_lamp", lambda: made(panels.keys).settings)
        monkeypatch.setattr(lamps, "PAIRING_S", 0)
        typing(monkeypatch, "3", "5")
        assert light.choose_lights(tmp_path / "c.yaml") == []
    assert "was not paired in time" in capsys.readouterr().out
    assert not list(tmp_path.iterdir())


@posix_only
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_blinking_lamp_is_put_back_when_setup_is_ended(tmp_path, monkeypatch, name):
    def answer(question):
        if "blinking" in question:
            wait_for(lambda: bulb.changes)
            signal.raise_signal(getattr(signal, name))
        return "3"

    with MockWiz() as bulb:
        monkeypatch.setattr(light, "ask_for_a_lamp", lambda: made(bulb.keys).settings)
        monkeypatch.setattr(setup_command, "choose_input", lambda: None)
        monkeypatch.setattr("builtins.input", answer)
        assert main(["setup", "--config", str(tmp_path / "c.yaml")]) == 130
        assert bulb.changes[-1] == {"state": False}


def test_a_typed_address_may_be_pasted_from_a_browser(monkeypatch):
    typing(monkeypatch, "2", "no such thing", "http://192.0.2.7/")
    assert lamps.ask_for_a_lamp().label == "LIFX at 192.0.2.7"


@posix_only
def test_a_strip_on_a_cable_is_asked_for_its_length_and_supply_alone(tmp_path, monkeypatch):
    device, cable = os.openpty()
    typing(monkeypatch, "4", os.ttyname(cable), "", "5000", "50", "2", "y", "n")  # too many first
    wanted = AdalightSettings(name="strip", device=os.ttyname(cable), leds=50, max_current_ma=1600)
    assert light.choose_lights(tmp_path / "c.yaml") == [wanted]
    assert os.read(device, 6) == b"Ada\x00\x31\x64"
    os.close(cable)
    os.close(device)
