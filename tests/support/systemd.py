"""The installer, and a real systemd in namespaces of its own that runs what was installed."""

import ctypes
import os
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from tests.support import require, unavailable, wait_for
from tests.support.processes import family

PROJECT = Path(__file__).parents[2]
CLONE_NEWNET = 0x40000000
NAMESPACES = ["--pid", "--mount", "--net", "--ipc", "--uts"]


def install(root, *words, **options):
    require("systemd-sysusers", "/usr/bin/python3")
    command = [PROJECT / "systemd/install.sh", "--root", root, *words]
    return subprocess.run(command, capture_output=True, text=True, timeout=600, **options)


def _plain_environment():
    """What the tests preload is out of sight inside."""
    return os.environ | {"LD_PRELOAD": ""}


def _own_cgroup():
    require("findmnt", "unshare", "nsenter", "setpriv", "systemctl")
    mounts = subprocess.run(["findmnt", "-nt", "cgroup2", "-o", "TARGET"], capture_output=True)
    if os.geteuid() != 0 or not mounts.stdout:
        unavailable("a private systemd needs root and cgroup v2")
    own = Path("/proc/self/cgroup").read_text().rpartition("0::")[2].strip()
    return Path(mounts.stdout.decode().split()[0] + own)


class PrivateSystemd:
    """`sound_folder` shows inside as /run/sound."""

    def __init__(self, root, sound_folder):
        # systemd adopts every process in the cgroup that it starts in.
        self._cgroup = _own_cgroup() / f"beatlight-test-{os.getpid()}"
        try:
            self._cgroup.mkdir()
        except OSError as error:
            unavailable(f"a private systemd needs a cgroup of its own: {error}")
        unshare = ["unshare", *NAMESPACES, "--cgroup", "--kill-child", "--mount-proc"]
        boot = ["sh", PROJECT / "tests/systemd/boot.sh", root, sound_folder]
        join = ["sh", "-c", 'echo $$ >"$0/cgroup.procs" && exec "$@"', self._cgroup]
        self._outer = subprocess.Popen(
            [*join, *unshare, *boot], env=_plain_environment(), stdin=subprocess.DEVNULL
        )

    def __enter__(self):
        try:
            self.pid = wait_for(self._booted, what="systemd")
        except BaseException:
            self.__exit__()
            raise
        return self

    def _booted(self):
        assert self._outer.poll() is None, "systemd did not boot"
        for pid in family(self._outer.pid)[1:]:
            with suppress(OSError):
                is_systemd = Path(f"/proc/{pid}/comm").read_text() == "systemd\n"
                if is_systemd and Path(f"/proc/{pid}/root/run/systemd/private").exists():
                    return pid
        return None

    def path(self, inside):
        return Path(f"/proc/{self.pid}/root{inside}")

    def run(self, *command):
        command = ["nsenter", "-t", str(self.pid), *NAMESPACES, *command]
        return subprocess.run(
            command, capture_output=True, text=True, timeout=120, env=_plain_environment()
        )

    def systemctl(self, *words):
        return self.run("systemctl", *words, "beatlight").returncode

    def property(self, name):
        return self.run("systemctl", "show", "--value", "-p", name, "beatlight").stdout.strip()

    def in_its_network(self, make):
        """A socket stays in the network of the thread that made it."""

        def enter_and_make():
            with open(f"/proc/{self.pid}/ns/net") as network:
                assert ctypes.CDLL(None).setns(network.fileno(), CLONE_NEWNET) == 0
            return make()

        with ThreadPoolExecutor(1) as thread:
            return thread.submit(enter_and_make).result()

    def __exit__(self, *_):
        for pid in family(self._outer.pid)[1:]:
            os.kill(pid, signal.SIGKILL)
        self._outer.kill()
        self._outer.wait()
        remove = ["find", self._cgroup, "-depth", "-type", "d", "-delete"]
        wait_for(lambda: subprocess.run(remove, capture_output=True).returncode == 0)
