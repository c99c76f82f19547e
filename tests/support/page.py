"""A show with its page, and a plain HTTP client for it."""

import json
import os
import re
import socket
from contextlib import closing
from http.client import HTTPConnection

from tests.support import wait_for

UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}


def with_a_disk_that(folder, does):
    """Returns an environment in which a program runs this Python in place of `os.fsync`."""
    (folder / "sitecustomize.py").write_text(f"import os\ndef fsync(_): {does}\nos.fsync = fsync")
    path = filter(None, [str(folder), os.environ.get("PYTHONPATH")])
    return os.environ | {"PYTHONPATH": os.pathsep.join(path)}


class Served:
    def __init__(self, start, *words, port=0, source=("--input", "demo"), **options):
        self.program = start("run", *source, "--web", port, *words, **options)
        wait_for(lambda: "http://" in self.program.stderr or self.program.process.poll(), 60)
        link = re.search(r"http://\S+:(\d+)/", self.program.stderr)
        assert link, self.program.stderr
        self.url, self.port = link[0], int(link[1])

    def ask(self, method, route, body=None, headers=()):
        """The status, and the body, decoded if it is JSON."""
        if not isinstance(body, bytes | None):
            body = json.dumps(body)
        with closing(HTTPConnection("127.0.0.1", self.port, timeout=20)) as connection:
            connection.request(method, route, body, dict(headers))
            response = connection.getresponse()
            data = response.read()
        is_json = "json" in response.getheader("Content-Type", "")
        return response.status, json.loads(data) if is_json else data

    def get(self, name):
        return self.ask("GET", f"/api/{name}")[1]

    def change(self, **patch):
        return self.ask("PATCH", "/api/settings", patch)

    def connect(self):
        return socket.create_connection(("127.0.0.1", self.port), timeout=20)

    def open_live(self):
        """The status, and the socket on which nothing more has been read."""
        connection = self.connect()
        lines = [f"{name}: {value}" for name, value in {"Host": "127.0.0.1", **UPGRADE}.items()]
        connection.sendall("\r\n".join(["GET /api/live HTTP/1.1", *lines, "", ""]).encode())
        return int(connection.recv(4096).split()[1]), connection
