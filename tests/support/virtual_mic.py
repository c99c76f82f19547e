"""A private PulseAudio whose microphone hears whatever is played into it."""

import os
import shutil
import signal
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import soundfile

from tests.support import require, wait_for

RATE = 48000


class VirtualMic:
    def __init__(self):
        require("pulseaudio", "pactl", "paplay")
        self.folder = Path(tempfile.mkdtemp(prefix="mic"))  # socket paths must be short
        (self.folder / "client.conf").write_text("autospawn = no\nenable-shm = no\n")
        (self.folder / "alsa.conf").write_text(
            "pcm.default { type pulse }\nctl.default { type pulse }\n"
        )
        self.environment = {
            "PULSE_SERVER": f"unix:{self.folder}/socket",
            "PULSE_COOKIE": f"{self.folder}/cookie",
            "PULSE_RUNTIME_PATH": f"{self.folder}/run",
            "PULSE_STATE_PATH": f"{self.folder}/state",
            "PULSE_CLIENTCONFIG": f"{self.folder}/client.conf",
            "ALSA_CONFIG_PATH": f"{self.folder}/alsa.conf",
        }
        self.whole_environment = (
            os.environ
            | self.environment
            | {"HOME": str(self.folder), "DBUS_SESSION_BUS_ADDRESS": "disabled:"}
        )
        self._server, self._players = None, []

    def _launch(self, *command):
        return subprocess.Popen(
            command,
            env=self.whole_environment,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )

    def start(self):
        self._server = self._launch(
            *["pulseaudio", "-n", "--daemonize=no", "--exit-idle-time=-1", "--use-pid-file=no"],
            *["--disable-shm=yes", "--realtime=no", "--high-priority=no"],
            *["-L", f"module-native-protocol-unix socket={self.folder}/socket auth-anonymous=1"],
            *[
                "-L",
                f"module-null-sink sink_name=mic rate={RATE} format=float32le norewinds=1",
            ],
        )
        wait_for(lambda: self._launch("pactl", "set-default-source", "mic.monitor").wait() == 0)

    def play(self, audio):
        """Starts playing 48 kHz audio, and returns the player's process."""
        file = self.folder / f"{len(self._players)}.wav"
        soundfile.write(file, audio, RATE, "FLOAT")
        self._players.append(self._launch("paplay", "--latency-msec=300", file))
        return self._players[-1]

    @contextmanager
    def recording(self):
        """Gives a list that, once the block has ended, holds the samples that were heard in it."""
        file, samples = self.folder / "recording.raw", []
        shape = "--raw", "--format=float32le", "--channels=1", f"--rate={RATE}"
        recorder = self._launch("parecord", *shape, "--latency-msec=50", file)
        self._players.append(recorder)
        wait_for(lambda: file.exists() and file.stat().st_size, what="the recorder")
        yield samples
        recorder.terminate()
        recorder.wait()
        samples.extend(np.fromfile(file, "<f4"))

    def freeze(self):
        self._server.send_signal(signal.SIGSTOP)

    def thaw(self):
        self._server.send_signal(signal.SIGCONT)

    def kill(self):
        for process in filter(None, [self._server, *self._players]):
            process.kill()
            process.wait()
        (self.folder / "socket").unlink(missing_ok=True)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()
        shutil.rmtree(self.folder)
