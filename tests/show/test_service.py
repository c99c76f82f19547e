"""The service's messages. systemd/test_service.py has a real systemd act on them."""

import os
import socket

import pytest

from tests.support import wait_for

pytestmark = pytest.mark.live

NO_NAME_SERVER = """
import socket
def getaddrinfo(*_, **__):
    raise socket.gaierror(socket.EAI_AGAIN, "Temporary failure in name resolution")
socket.getaddrinfo = getaddrinfo
"""


def test_status_names_a_missing_microphone_and_a_failing_output(start, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(NO_NAME_SERVER)
    name = f"beatlight-test-{os.getpid()}"
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind("\0" + name)
        systemd.settimeout(20)
        env = os.environ | {"NOTIFY_SOCKET": "@" + name, "WATCHDOG_USEC": "400000"}
        config = {"outputs": [{"type": "ddp", "host": "wled.invalid"}]}
        program = start("run", config=config, env=env | {"PYTHONPATH": str(tmp_path)})
        messages = [systemd.recv(999).decode() for _ in range(10)]
        assert messages[0].startswith("READY=1\nSTATUS=waiting for the microphone")
        assert messages[1::2] == ["WATCHDOG=1"] * 5
        wait_for(lambda: b"4048 is failing" in systemd.recv(999))
        assert program.stop() == 0


def test_status_lines_stay_out_of_a_journal(start, tmp_path):
    with (tmp_path / "journal").open("w") as journal:
        file = os.fstat(journal.fileno())
        env = os.environ | {"JOURNAL_STREAM": f"{file.st_dev}:{file.st_ino}"}
        words = "run", "--input", "demo", "--duration", 0.3
        logged, plain = start(*words, env=env, stdout=journal), start(*words, env=env)
    assert (logged.process.wait(20), plain.process.wait(20)) == (0, 0)
    assert (tmp_path / "journal").read_text() == ""
    assert "name a strip" in logged.stderr
    assert "listening" in plain.stdout
