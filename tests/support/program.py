"""Runs the installed `beatlight` command."""

import json
import os
import signal
import subprocess
import sysconfig
from contextlib import suppress
from pathlib import Path

BEATLIGHT = str(Path(sysconfig.get_path("scripts"), "beatlight"))


def beatlight(*words, **options):
    command = [BEATLIGHT, *map(str, words)]
    return subprocess.run(command, capture_output=True, text=True, timeout=120, **options)


class Program:
    """A running command whose output goes to files."""

    def __init__(self, folder, words, config=None, **options):
        folder.mkdir()
        self.folder, self.config_path = folder, folder / "config.yaml"
        if config is not None:
            self.write_config(config)
            words = (*words, "--config", self.config_path)
        with (folder / "out").open("w") as out, (folder / "err").open("w") as err:
            options = {"stdout": out, "stderr": err, "stdin": subprocess.DEVNULL} | options
            command = [BEATLIGHT, *map(str, words)]
            self.process = subprocess.Popen(command, start_new_session=True, **options)

    def write_config(self, config):
        self.config_path.write_text(config if isinstance(config, str) else json.dumps(config))

    @property
    def stdout(self):
        return (self.folder / "out").read_text()

    @property
    def stderr(self):
        return (self.folder / "err").read_text()

    def events(self, name=None):
        """What `--events -` has written so far."""
        events = map(json.loads, self.stdout.split("\n")[:-1])
        return [event for event in events if name in (None, event["event"])]

    def stop(self, number=signal.SIGTERM, timeout_s=5):
        self.process.send_signal(number)
        return self.process.wait(timeout_s)

    def kill(self):
        if self.process.poll() is None:
            with suppress(ProcessLookupError):
                os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()
