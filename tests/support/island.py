"""A network with only a loopback interface, for programs that announce themselves."""

import ctypes
import os
import subprocess
from contextlib import suppress

from tests.support import require, unavailable

# JACK keeps its sockets and a lock in /dev/shm, so that is private too.
SET_UP = "ip link set lo up && mount -t tmpfs shm /dev/shm && echo ready && exec cat"
UNSHARE = ["unshare", "--map-root-user", "--net", "--mount"]


class Island:
    """`popen` starts a program on it, as does `preexec_fn=island.enter`."""

    def __init__(self):
        require("unshare", "ip", "mount")
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self._keeper = subprocess.Popen([*UNSHARE, "sh", "-c", SET_UP], **pipes)
        self._processes = []
        # The start of a shell command that runs on it.
        self.nsenter = f"nsenter --target {self._keeper.pid} --user --net --preserve-credentials"
        self._setns = ctypes.CDLL(None).setns
        if self._keeper.stdout.readline() != b"ready\n":
            self._keeper.communicate()
            unavailable("a network namespace cannot be made")
        listing = subprocess.check_output(["ip", "-o", "link", "show", "up"], preexec_fn=self.enter)
        assert [line.split()[1] for line in listing.splitlines()] == [b"lo:"]

    def enter(self):
        folder = os.getcwd()
        for kind in "user", "net", "mnt":
            with open(f"/proc/{self._keeper.pid}/ns/{kind}") as namespace:
                if self._setns(namespace.fileno(), 0):
                    raise OSError(f"cannot enter the {kind} namespace")
        os.chdir(folder)

    def popen(self, command, **options):
        self._processes.append(subprocess.Popen(command, preexec_fn=self.enter, **options))
        return self._processes[-1]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in reversed(self._processes):
            end(process)
        self._keeper.communicate()


def end(process):
    process.terminate()
    with suppress(subprocess.TimeoutExpired):
        process.wait(3)
    process.kill()
    process.wait()
