"""One story, because installing takes long: install twice, run under systemd, uninstall."""

import fcntl
import json
import os
import re
import select
import shutil
import subprocess
import sys
import time
from contextlib import ExitStack, closing, suppress
from http.client import HTTPConnection

import pytest

from beatlight.config import load_config
from tests.support import wait_for
from tests.support.ddp import DdpReceiver
from tests.support.party import BPM, Party
from tests.support.systemd import PROJECT, PrivateSystemd, install

UNLOCK_PTY, PTY_NUMBER = 0x40045431, 0x80045430  # TIOCSPTLCK and TIOCGPTN
# Only what the test's surroundings call for: there is no journal, and sound comes from a server.
SURROUNDINGS = """[Service]
StandardOutput=append:/run/beatlight.log
Environment=PULSE_SERVER=unix:/run/sound/socket PULSE_CLIENTCONFIG=/run/sound/client.conf
Environment=ALSA_CONFIG_PATH=/run/sound/alsa.conf
"""


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    """Made before `isolated` hides pip's settings."""
    root = tmp_path_factory.mktemp("root")
    root.chmod(0o755)
    config = root / "etc/beatlight/config.yaml"
    first = install(root, "--web", umask=0o077)
    assert first.returncode == 0, first.stderr
    link = re.search(r"http://\S+:8080/#token=\w{24}", first.stdout)[0]
    assert first.stdout.count("\N{FULL BLOCK}") > 100  # its QR code
    assert config.read_text() == (PROJECT / "config/raspberry-pi.yaml").read_text()

    config.write_text("# mine")
    (stale := next(root.glob("opt/beatlight/lib/*/site-packages/beatlight/errors.py"))).unlink()
    second = install(root)
    assert second.returncode == 0, second.stderr
    assert stale.exists()
    assert link in second.stdout
    assert config.read_text() == "# mine"
    enabled = ["systemctl", "--root", root, "is-enabled", "beatlight"]
    assert subprocess.check_output(enabled) == b"enabled\n"
    yield root

    assert install(root, "--uninstall").returncode == 0
    left = {str(path.relative_to(root)) for path in root.rglob("*beatlight*")}
    assert (left, config.exists()) == ({"etc/beatlight"}, True)


class Story:
    def __init__(self, systemd, strip):
        self.systemd, self.strip = systemd, strip

    def configure(self, text=None, leds=30):
        config = {"strip": {"leds": leds}, "outputs": [self.strip.output, {"type": "terminal"}]}
        self.systemd.path("/etc/beatlight/config.yaml").write_text(text or json.dumps(config))

    def log(self):
        return self.systemd.path("/run/beatlight.log").read_text()

    def is_lit(self):
        return self.strip.frames and self.strip.frames[-1].any()

    def bpm(self):
        match = re.match(r"([\d.]+) BPM", self.systemd.property("StatusText"))
        return match and float(match[1])

    def freeze_while_lit(self):
        while True:
            self.systemd.systemctl("kill", "--kill-whom=main", "--signal=STOP")
            time.sleep(0.1)
            if self.is_lit():
                return
            self.systemd.systemctl("kill", "--kill-whom=main", "--signal=CONT")

    def verifies(self):
        result = self.systemd.run("systemd-analyze", "verify", "/run/units/beatlight.service")
        assert (result.returncode, result.stdout + result.stderr) == (0, "")
        assert self.systemd.property("StartLimitIntervalUSec") == "0"  # it is never given up

    def becomes_ready_unprivileged(self):
        self.configure()
        assert self.systemd.systemctl("start") == 0, self.log()
        wait_for(lambda: self.strip.frames, 1)
        wait_for(lambda: self.bpm() == pytest.approx(BPM, abs=0.5), what="the tempo")
        status = self.systemd.path(f"/proc/{self.systemd.property('MainPID')}/status").read_text()
        assert not re.search(r"Uid:\s0\s", status)
        assert len(re.search(r"Groups:(.*)", status)[1].split()) == 5  # its own, and the devices'
        wait_for(lambda: "the page is at" in self.log())
        assert self.log().count("\n") == 2
        assert "terminal output" in self.log()

    def token(self):
        doctor = "/opt/beatlight/bin/python", "-m", "beatlight", "doctor", "--page"
        refused = self.systemd.run(
            "setpriv", "--reuid=65534", "--regid=65534", "--clear-groups", *doctor
        )
        assert (refused.returncode, refused.stdout) == (1, "")
        assert "run this with sudo" in refused.stderr
        return re.search(r"#token=(\w+)", self.systemd.run(*doctor).stdout)[1]

    def saves(self, brightness):
        def ask(method, route, body=None):
            with closing(HTTPConnection("127.0.0.1", 8080, timeout=20)) as connection:
                connection.request(method, route, body, {"Authorization": f"Bearer {token}"})
                return connection.getresponse().status

        def is_up():
            with suppress(ConnectionError):
                return ask(
                    "PATCH", "/api/settings", json.dumps({"strip": {"brightness": brightness}})
                )

        token = self.token()
        assert self.systemd.in_its_network(lambda: wait_for(is_up)) == 200
        assert self.systemd.in_its_network(lambda: ask("POST", "/api/save")) == 200
        assert (
            load_config(self.systemd.path("/etc/beatlight/config.yaml")).strip.brightness
            == brightness
        )
        assert token not in self.log()

    def reloads(self):
        pid = self.systemd.property("MainPID")
        self.configure(leds=40)
        assert self.systemd.systemctl("reload") == 0
        wait_for(lambda: len(self.strip.frames[-1]) == 40)
        self.configure("strip: {leds: many}")
        assert self.systemd.systemctl("reload") != 0
        assert "strip.leds" in self.log()
        assert self.bpm()
        assert self.systemd.property("MainPID") == pid

    def is_blanked_after_a_kill_and_does_not_loop_on_bad_settings(self):
        self.freeze_while_lit()
        self.systemd.systemctl("kill", "--kill-whom=main", "--signal=KILL")
        wait_for(lambda: not self.is_lit())
        assert len(self.strip.frames[-1]) == 40
        wait_for(lambda: self.systemd.property("ActiveState") == "failed")
        assert self.systemd.property("ExecMainStatus") == "2"
        assert self.systemd.property("NRestarts") == "1"

    def is_restarted_by_the_watchdog(self):
        self.configure()
        assert self.systemd.systemctl("start") == 0
        self.freeze_while_lit()
        wait_for(lambda: self.systemd.property("Result") == "watchdog", 30)
        wait_for(lambda: self.systemd.property("SubState") == "auto-restart")
        assert not self.is_lit()
        wait_for(lambda: self.systemd.property("SubState") == "running" and self.is_lit())

    def reaches_serial_and_midi_devices(self):
        """They belong to the groups that udev gives them, and appear after the service starts."""
        with ExitStack() as stack:
            readers = {}
            for name, group in ("/dev/ttyUSB0", "dialout"), ("/dev/midi1", "audio"):
                reader = os.open(self.systemd.path("/dev/pts/ptmx"), os.O_RDWR | os.O_NOCTTY)
                stack.callback(os.close, reader)
                fcntl.ioctl(reader, UNLOCK_PTY, bytes(4))
                number = int.from_bytes(fcntl.ioctl(reader, PTY_NUMBER, bytes(4)), sys.byteorder)
                own = f"chown root:{group} $0 && chmod 660 $0 && ln -s $0 {name}"
                assert self.systemd.run("sh", "-c", own, f"/dev/pts/{number}").returncode == 0
                readers[group] = reader
            outputs = [self.strip.output, "enttec", {"type": "midi", "device": "/dev/midi1"}]
            self.configure(json.dumps({"strip": {"leds": 30}, "outputs": outputs}))
            assert self.systemd.systemctl("reload") == 0
            for group, first_byte in ("dialout", b"\x7e"), ("audio", b"\xf8"):
                assert select.select([readers[group]], [], [], 30)[0], self.log()
                assert os.read(readers[group], 1) == first_byte
        self.configure()

    def stops_dark(self):
        assert self.systemd.systemctl("stop") == 0
        assert self.systemd.property("Result") == "success"
        wait_for(lambda: not self.is_lit(), 1)

    def runs_as_root_with_the_drop_in(self):
        shutil.copy(
            PROJECT / "systemd/pwm.conf", self.systemd.path("/run/units/beatlight.service.d")
        )
        self.systemd.run("systemctl", "daemon-reload")
        self.verifies()
        assert self.systemd.systemctl("start") == 0, self.log()
        status = self.systemd.path(f"/proc/{self.systemd.property('MainPID')}/status").read_text()
        assert re.search(r"Uid:\s0\s", status)
        wait_for(self.is_lit)


@pytest.mark.live
def test_the_installed_service(root, mic):
    mic.folder.chmod(0o755)
    drop_ins = root / "etc/systemd/system/beatlight.service.d"
    drop_ins.mkdir()
    (drop_ins / "surroundings.conf").write_text(SURROUNDINGS)
    with (
        PrivateSystemd(root, mic.folder) as systemd,
        systemd.in_its_network(DdpReceiver) as strip,
        Party(mic),
    ):
        shutil.rmtree(drop_ins)
        story = Story(systemd, strip)
        story.verifies()
        story.becomes_ready_unprivileged()
        story.saves(0.4)
        story.reloads()
        story.is_blanked_after_a_kill_and_does_not_loop_on_bad_settings()
        story.is_restarted_by_the_watchdog()
        story.reaches_serial_and_midi_devices()
        story.stops_dark()
        story.runs_as_root_with_the_drop_in()
        story.saves(0.3)
