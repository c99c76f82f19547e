"""The installed command against a real mosquitto."""

import json
import signal
import socket
import subprocess
import sys
import threading
import time
from contextlib import closing, contextmanager

import numpy as np
import pytest

from beatlight.audio.demo import Demo
from beatlight.audio.playback import Playback
from beatlight.config import load_config
from beatlight.config.files import SettingsFile
from beatlight.config.mqtt import MqttSettings
from beatlight.control.controls import Controls
from beatlight.mqtt import Bridge, connection
from beatlight.mqtt.discovery import Topics
from beatlight.show.loop import Show
from beatlight.show.pacing import BATCH_S
from tests.support import posix_only, wait_for
from tests.support.broker import Broker, make_certificate
from tests.support.light import flashes_a_second
from tests.support.page import Served
from tests.support.recording import RecordingStrip

pytestmark = [pytest.mark.live, posix_only]

DISCOVERY = "homeassistant/device/beatlight/config"
AVAILABILITY, LIGHT = "beatlight/beatlight/availability", "beatlight/beatlight/light"
PASSWORD = "tr0ub4dor: #&'é"


@pytest.fixture
def broker(tmp_path):
    broker = Broker(tmp_path)
    yield broker
    broker.stop()


@contextmanager
def running(folder, **config):
    """A show in this process. Its strip has each frame's own time, however busy the machine is."""
    (path := folder / "c.yaml").write_text(json.dumps(config))
    settings = SettingsFile(path)
    strip = RecordingStrip(settings.load().strip)
    show, turns = Show(settings.load(), lambda _: Playback(Demo()), lambda *_: strip), []
    controls = Controls(show, settings)
    with closing(Bridge(show, controls)) as bridge:
        show.observers += [controls, bridge, turns.append]
        (thread := threading.Thread(target=show.run, args=(120,))).start()
        try:
            yield controls, turns
            assert thread.is_alive()
        finally:
            show.stop()
            thread.join()


def light_is(**wanted):
    return lambda payload: wanted.items() <= json.loads(payload).items()


def test_it_announces_itself_reports_obeys_and_takes_its_leave(start, broker, ddp):
    presets = [{"name": "Dîner", "effect": {"name": "glow", "palette": ["green"]}}]
    config = {"mqtt": broker.start().settings, "presets": presets, "outputs": [ddp.output]}
    program = start("run", "--input", "demo", config=config)
    device = json.loads(broker.expect(DISCOVERY))
    light, preset, button, tempo, music, section = device["components"].values()
    assert len({each["unique_id"] for each in device["components"].values()}) == 6
    assert (preset["options"], "pulse" in light["effect_list"]) == (["Dîner"], True)
    broker.expect(device["availability_topic"], "online")
    broker.expect(music["state_topic"], "ON")
    assert float(broker.expect(tempo["state_topic"], lambda it: it != "None")) == pytest.approx(
        124, abs=3
    )
    broker.expect(section["state_topic"], lambda kind: kind in section["options"])
    assert broker.heard(music["state_topic"])[0] == "OFF"

    broker.publish(light["command_topic"], b'{"state": "ON", "brightness": 51, "effect": "chase"}')
    broker.expect(light["state_topic"], light_is(state="ON", brightness=51, effect="chase"))
    broker.publish(button["command_topic"], b"PRESS")
    broker.expect(light["state_topic"], lambda payload: '"chase"' not in payload)
    broker.publish(preset["command_topic"], "Dîner".encode())
    broker.expect(preset["state_topic"], "Dîner")
    wait_for(lambda: 0 < ddp.frames[-1].max() <= 51 and not ddp.frames[-1][:, ::2].any())
    broker.publish(light["command_topic"], b'{"state": "OFF"}')
    broker.expect(light["state_topic"], light_is(state="OFF", brightness=51))
    wait_for(lambda: not ddp.frames[-1].any())

    broker.publish("homeassistant/status", b"online")
    wait_for(lambda: len(broker.heard(DISCOVERY)) == 2)
    assert program.stop() == 0
    broker.expect(AVAILABILITY, "offline")
    assert (broker.retained(AVAILABILITY), json.loads(broker.retained(DISCOVERY))) == (
        "offline",
        device,
    )
    assert program.stderr == f"beatlight: mqtt: connected to 127.0.0.1:{broker.port}\n"


def test_each_light_is_switched_and_dimmed_alone_and_comes_and_goes(broker, tmp_path):
    names = ["Top shelf", "top-shelf", "Küche"]
    lights = [{"type": "ddp", "name": name, "port": 1 + n} for n, name in enumerate(names)]
    config = {"mqtt": broker.start().settings, "lights": lights, "effect": "solid"}
    with running(tmp_path, **config) as (controls, _):
        components = json.loads(broker.expect(DISCOVERY))["components"]
        own = {each["name"]: each for each in components.values() if each["name"] in names}
        assert len({each["unique_id"] for each in own.values()}) == 3
        assert own["Top shelf"]["state_topic"] == "beatlight/beatlight/lights/top_shelf"

        broker.publish("beatlight/beatlight/lights/nobody/set", b'{"state": "OFF"}')
        broker.publish(own["Küche"]["command_topic"], b'{"state": "OFF"}')
        broker.publish(own["top-shelf"]["command_topic"], b'{"state": "ON", "brightness": 51}')
        broker.expect(own["Küche"]["state_topic"], light_is(state="OFF", brightness=255))
        broker.expect(own["top-shelf"]["state_topic"], light_is(state="ON", brightness=51))

        def peaks():
            return [int(controls.showing().pixels[name].max()) for name in names]

        wait_for(lambda: peaks() == pytest.approx([128, 26, 0], abs=1))

        controls.change_light("Top shelf", {"name": "Door"})
        components = json.loads(broker.expect(DISCOVERY, lambda it: "Door" in it))["components"]
        assert components["lights_top_shelf"] == {"platform": "light"}
        broker.expect("beatlight/beatlight/lights/door", light_is(state="ON"))


def test_a_reload_connects_and_renames_and_a_crash_leaves_its_last_will(start, broker):
    broker.start()
    program = start("run", "--sim", "--input", "demo", config={})
    wait_for(lambda: program.stdout)
    for name, node in ("beatlight", "beatlight"), ("Bar shelf", "bar_shelf"):
        program.write_config({"mqtt": broker.settings | {"name": name}})
        program.process.send_signal(signal.SIGHUP)
        broker.expect(f"beatlight/{node}/availability", "online")
    assert broker.heard(AVAILABILITY) == ["online", "offline"]
    program.kill()
    broker.expect("beatlight/bar_shelf/availability", "offline")


def test_a_broker_that_is_absent_frozen_or_restarting_holds_up_nothing(
    broker, tmp_path, monkeypatch, caplog
):
    monkeypatch.setattr(connection, "KEEPALIVE_S", 2)
    with running(tmp_path, mqtt=broker.settings) as (controls, turns):
        wait_for(lambda: "Connection refused; check mqtt.host" in caplog.text)
        broker.start().expect(AVAILABILITY, "online")
        broker.process.send_signal(signal.SIGSTOP)
        wait_for(lambda: "the connection was lost" in caplog.text)
        controls.change({"effect": "ripple"})
        broker.stop()
        broker.start().expect(LIGHT, light_is(effect="ripple"))
        assert json.loads(broker.retained(DISCOVERY))["components"]
        broker.publish(f"{LIGHT}/set", b'{"state": "OFF"}')
        broker.expect(LIGHT, light_is(state="OFF"))
    assert np.diff([frame.due for turn in turns for frame in turn.frames]).max() < 1.5


def test_old_commands_and_nonsense_change_nothing(start, broker):
    broker.start().publish(f"{LIGHT}/set", b'{"state": "OFF"}', "-s", "-r")
    page = Served(start, "--sim", config={"mqtt": broker.settings})
    broker.expect(AVAILABILITY, "online")
    before = page.get("settings")
    for payload in [
        *(b"OFF", b"[]", b"null", b"\xff\xfe", b'{"a": ' + b"[" * 3000, b'{"state": "off"}'),
        *(b'{"brightness": 256}', b'{"brightness": NaN}', b'{"effect": {"name": "vu"}}'),
        *(b'{"effect": "\\ud83c"}', b'{"state": "OFF", "effect": "\\u001b[2J"}', b'{"effect": ""}'),
        b'{"outputs": [], "strip": {"max_current_ma": "off"}}',
        b'{"state": "OFF"}' + b" " * 1_000_000,
    ]:
        for entity in "light", "preset", "next_look":
            broker.publish(f"beatlight/beatlight/{entity}/set", payload)
    broker.publish("homeassistant/status", b"online")  # answered after all those
    wait_for(lambda: broker.heard(AVAILABILITY) == ["online", "online"])
    assert page.get("settings") == before
    assert not before["settings"]["blackout"]
    assert page.program.stderr.count("was ignored") == 9  # three a topic


def test_a_flood_of_switching_neither_strobes_nor_makes_the_show_attentive(broker, tmp_path):
    config = {"effect": "glow", "idle": {"name": "glow", "level": 1}, "strip": {"brightness": 1}}
    with running(tmp_path, mqtt=broker.start().settings, **config) as (_, turns):
        broker.expect(AVAILABILITY, "online")
        switches = [{"state": "OFF"}, {"state": "ON"}, {"brightness": 1}, {"brightness": 255}]
        commands = np.random.default_rng(1).choice(switches, 400).tolist()
        lines = map(json.dumps, [*commands, {"effect": "vu"}])
        broker.publish(f"{LIGHT}/set", "\n".join(lines).encode(), "-l")
        broker.expect(LIGHT, light_is(effect="vu"))
        turns = [turn for turn in turns[:-5] if turn.frames]
    frames = [frame for turn in turns for frame in turn.frames]
    pixels = np.array([frame.drawn.pixels["terminal"] for frame in frames], int)
    assert 1 <= flashes_a_second([frame.due for frame in frames], pixels) <= 3
    assert np.median([len(turn.frames) for turn in turns]) == int(BATCH_S * 60)


def test_the_preset_list_follows_the_page(broker, tmp_path):
    def offers(wanted):
        return lambda payload: wanted(json.loads(payload)["components"].get("preset"))

    with running(tmp_path, mqtt=broker.start().settings) as (controls, _):
        broker.expect(DISCOVERY, offers(lambda preset: preset is None))
        controls.store_preset("Party")
        broker.expect(DISCOVERY, offers(lambda preset: preset and preset["options"] == ["Party"]))
        controls.delete_preset("Party")
        broker.expect(DISCOVERY, offers(lambda preset: preset == {"platform": "select"}))


def guarded(broker, **changes):
    secure = {"port": broker.guarded_port, "tls": True, "ca_file": str(broker.certificate)}
    return broker.settings | secure | {"username": "shelf", "password": PASSWORD} | changes


def test_a_password_goes_to_the_broker_in_tls_and_nowhere_else(start, broker):
    broker.guard("shelf", PASSWORD)
    page = Served(start, "--sim", config={"mqtt": guarded(broker.start())})
    broker.expect(AVAILABILITY, "online")
    page.change(latency_ms=5)
    served = [page.get(name) for name in ("config.yaml", "settings", "schema", "state")]
    served += [page.ask("POST", "/api/save"), page.ask("POST", "/api/presets/store", {"name": "A"})]
    assert load_config(page.program.config_path).mqtt.password == PASSWORD
    page.program.write_config(f"mqtt:\n  username: shelf\n  password:{PASSWORD}\n")
    page.program.process.send_signal(signal.SIGHUP)
    wait_for(lambda: "the old settings stay" in page.program.stderr)
    served += [page.get("config.yaml"), page.ask("POST", "/api/save")]
    assert "(hidden)" in served[0].decode()
    assert "tr0ub" not in f"{served}{page.program.stderr}{broker.heard(DISCOVERY)}"


def test_the_password_may_come_from_the_environment(broker, tmp_path, monkeypatch):
    broker.guard("shelf", PASSWORD)
    monkeypatch.setenv("BEATLIGHT_MQTT_PASSWORD", PASSWORD)
    with running(tmp_path, mqtt=guarded(broker.start(), password=None, ca_file="broker.pem")):
        broker.expect(AVAILABILITY, "online")


def test_each_mistake_gets_its_own_line(broker, tmp_path, caplog):
    broker.guard("shelf", PASSWORD)
    broker.start()
    for changes, message in [
        ({"password": "tr0ub"}, "refused: Not authorized; check mqtt.username and password"),
        ({"password": "(hidden)"}, "put the real one back"),
        ({"ca_file": None}, "certificate is not trusted"),
        ({"ca_file": str(make_certificate(tmp_path, "other")[0])}, "certificate is not trusted"),
        ({"host": "localhost"}, "not trusted: Hostname mismatch"),
        ({"ca_file": "none.pem"}, "none.pem: No such file"),
        ({"ca_file": "passwords"}, "It holds no certificate"),
        ({"port": broker.port}, "does not answer in TLS"),
        ({"tls": False, "ca_file": None}, "check mqtt.port and tls"),
    ]:
        caplog.clear()
        with running(tmp_path, mqtt=guarded(broker, **changes)):
            assert message in wait_for(lambda: caplog.text)
        assert "tr0ub" not in caplog.text
    assert not broker.heard(AVAILABILITY)


def test_a_server_that_never_answers_delays_neither_the_lights_nor_the_exit(start, ddp):
    with socket.create_server(("127.0.0.1", 0)) as mute:
        config = {"mqtt": {"port": mute.getsockname()[1], "tls": True}, "outputs": [ddp.output]}
        program = start("run", "--input", "demo", config=config)
        mute.settimeout(20)
        with mute.accept()[0]:
            began = time.monotonic()
            wait_for(lambda: len(ddp.since(began)[0]) > 20, 4)
            assert program.stop(timeout_s=4) == 0


def test_without_the_library_it_says_so_and_the_lights_go_on(tmp_path):
    (path := tmp_path / "c.yaml").write_text("mqtt: {port: 1}")
    script = "import sys; sys.modules['paho'] = None; from beatlight.cli import main; exit(main())"
    words = ["run", "--sim", "--input", "demo", "--duration", "1", "--config", path]
    result = subprocess.run([sys.executable, "-c", script, *words], capture_output=True, text=True)
    assert (result.returncode, "pip install 'paho-mqtt>=2.1'" in result.stderr) == (0, True)


def test_any_name_makes_topics_of_its_own():
    names = "beatlight", "Bar shelf", "Küche", "Köche", "夜", "+/#"
    nodes = {Topics(MqttSettings(name=name)).device_id for name in names}
    assert len(nodes) == len(names)
    assert all(node.isascii() and node.isidentifier() for node in nodes)
