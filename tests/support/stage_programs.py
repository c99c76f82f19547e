"""Real receivers of the beat, which can be stopped and started. `popen` is an `Island`'s."""

import json
import os
import signal
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from tests.support import require, unavailable, wait_for
from tests.support.island import end

QLC_WORKSPACE = """<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE Workspace>
<Workspace xmlns="http://www.qlcplus.org/Workspace">
 <Engine><InputOutputMap>
  <Universe Name="Beats" ID="0"><Input Plugin="OS2L" Line="0" Profile="None"/></Universe>
 </InputOutputMap></Engine>
</Workspace>
"""


def jack_environment():
    """Without what the tests preload to keep PortAudio away from JACK."""
    return os.environ | {"LD_PRELOAD": "", "JACK_NO_AUDIO_RESERVATION": "1"}


class Logged:
    """A program, and what it has printed since it was last started."""

    def __init__(self, popen, log, command, environment=None):
        require(command[0])
        self._popen, self._log = popen, log
        self._command, self._environment = command, environment

    def start(self):
        with self._log.open("w") as log:
            self.process = self._popen(
                self._command, env=self._environment, stdin=subprocess.PIPE, stdout=log, stderr=log
            )
        return self

    def stop(self):
        end(self.process)
        self.process.stdin.close()

    @property
    def lines(self):
        return self._log.read_text(errors="replace").split("\n")[:-1]


class JackServer(Logged):
    def __init__(self, popen, folder):
        # Synchronous, so that on a busy machine it waits for its clients and loses nothing.
        command = "jackd --no-realtime --sync --timeout 5000 -d dummy -r 48000 -p 256"
        super().__init__(popen, folder / "jackd.log", command.split(), jack_environment())

    def start(self):
        super().start()
        waiting = ["jack_wait", "--wait", "--timeout", "20"]
        process = self._popen(waiting, env=self._environment, stderr=subprocess.DEVNULL)
        assert process.wait() == 0, self.lines
        return self


class MidiClockDump(Logged):
    def __init__(self, popen, folder, *source):
        require("jack_mclk_dump")
        command = ["stdbuf", "-oL", "jack_mclk_dump", "--newline", *source]
        super().__init__(popen, folder / "mclk.log", command, jack_environment())

    def stop(self):
        self.process.send_signal(signal.SIGINT)  # any other end stalls the server
        self.process.wait(20)
        super().stop()

    @property
    def story(self):
        """A dot for each tick, [ for Start and ] for Stop."""
        marks = {"CLK": ".", "EVENT (0xfa)": "[", "EVENT (0xfc)": "]"}
        return "".join(marks[key] for line in self.lines for key in marks if line.startswith(key))


class LinkPeer(Logged):
    def __init__(self, popen, folder, bpm):
        if not find_spec("link"):
            unavailable("LinkPython-extern is not installed")
        command = [sys.executable, str(Path(__file__).with_name("link_peer.py")), str(bpm)]
        super().__init__(popen, folder / "link.log", command)

    def start(self):
        super().start()
        wait_for(lambda: self.reports, what="the Link peer")
        return self

    def set_tempo(self, bpm):
        self.process.stdin.write(b"%g\n" % bpm)
        self.process.stdin.flush()

    @property
    def reports(self):
        return [json.loads(line) for line in self.lines]


class QlcPlus(Logged):
    def __init__(self, popen, folder):
        (workspace := folder / "os2l.qxw").write_text(QLC_WORKSPACE)
        environment = os.environ | {"HOME": str(folder), "QT_QPA_PLATFORM": "offscreen"}
        command = ["qlcplus", "--debug", "0", "--open", workspace]
        super().__init__(popen, folder / "qlcplus.log", command, environment)

    @property
    def beats(self):
        """Those that it has understood."""
        parts = (line.partition("Got beat message ")[2] for line in self.lines)
        return [json.loads(json.loads(part)) for part in parts if part]
