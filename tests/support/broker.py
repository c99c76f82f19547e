"""A real mosquitto on the loopback address, and its own clients to watch and to talk."""

import getpass
import socket
import subprocess
from contextlib import suppress

from tests.support import require, wait_for


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def make_certificate(folder, name):
    """Self-signed, for 127.0.0.1. Returns the certificate and its key."""
    require("openssl")
    files = folder / f"{name}.pem", folder / f"{name}.key"
    words = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=test"
    more = "-addext", "subjectAltName=IP:127.0.0.1", "-out", files[0], "-keyout", files[1]
    subprocess.run(["openssl", *words.split(), *more], check=True, capture_output=True)
    return files


class Broker:
    """`port` is open to all. `guarded_port` needs TLS and a password, once `guard` is called."""

    def __init__(self, folder):
        require("mosquitto", "mosquitto_sub")
        self._folder, self.process, self._watcher = folder, None, None
        self.port, self.guarded_port = free_port(), None
        self.settings = {"host": "127.0.0.1", "port": self.port}
        self._lines = [
            f"user {getpass.getuser()}",
            "per_listener_settings true",
            f"listener {self.port} 127.0.0.1",
            "allow_anonymous true",
        ]

    def guard(self, username, password):
        self.guarded_port, passwords = free_port(), self._folder / "passwords"
        subprocess.run(["mosquitto_passwd", "-b", "-c", passwords, username, password], check=True)
        self.certificate, key = make_certificate(self._folder, "broker")
        self._lines += [
            f"listener {self.guarded_port} 127.0.0.1",
            f"password_file {passwords}",
            f"certfile {self.certificate}",
            f"keyfile {key}",
        ]

    def start(self):
        (config := self._folder / "mosquitto.conf").write_text("\n".join(self._lines) + "\n")
        self.process = subprocess.Popen(["mosquitto", "-c", config], stderr=subprocess.DEVNULL)
        wait_for(self._is_listening, what="mosquitto")
        with (self._folder / "heard").open("w") as heard:
            command = self._command("sub", "-v", "-t", "#", "-T", "beatlight/+/+/set")
            self._watcher = subprocess.Popen(command, stdout=heard)
        return self

    def stop(self):
        for process in filter(None, (self._watcher, self.process)):
            process.kill()
            process.wait()

    def publish(self, topic, payload, *words):
        command = self._command("pub", "-t", topic, "-q", "1", *(words or ["-s"]))
        subprocess.run(command, input=payload, check=True, timeout=60)

    def heard(self, topic):
        """Every payload on a topic since the broker started."""
        lines = (self._folder / "heard").read_text("utf-8").split("\n")[:-1]
        return [line.partition(" ")[2] for line in lines if line.startswith(f"{topic} ")]

    def expect(self, topic, is_right=bool):
        """Waits until the latest payload is this one, or passes this test, and returns it."""
        test = is_right if callable(is_right) else is_right.__eq__
        return wait_for(lambda: [*filter(test, self.heard(topic)[-1:])], 40, (topic, is_right))[0]

    def retained(self, topic):
        command = self._command("sub", "-t", topic, "-C", "1", "-W", "10")
        return subprocess.run(command, capture_output=True, text=True).stdout.strip()

    def _command(self, tool, *words):
        return [f"mosquitto_{tool}", "-h", "127.0.0.1", "-p", str(self.port), *words]

    def _is_listening(self):
        with suppress(OSError), socket.create_connection(("127.0.0.1", self.port)):
            return True
