"""The `bpm` program of bpm-tools, behind the methods' interface, to compare them with."""

import shutil
import subprocess
from contextlib import suppress

import numpy as np

from beatlight.analysis.estimate import Candidate, Estimate, Values
from beatlight.analysis.methods.shared.windowed import SHORTEST_S
from beatlight.analysis.plots.panels import Panel
from beatlight.errors import BeatlightError
from beatlight.settings import Settings

BPM_TOOLS = "bpm-tools"
PROGRAM = "bpm"
RATE_HZ = 44_100  # the only one it takes
SILENT_RANGE = 1e-4


class BpmToolsSettings(Settings, frozen=True, kw_only=True):
    """Holds the range of tempi that the `bpm` program is asked to search."""

    bpm_range: tuple[float, float] | None = None  # None: the program's own, 84 to 146


def require_bpm_tools() -> None:
    if not shutil.which(PROGRAM):
        raise BeatlightError(
            "the `bpm` program is missing; install bpm-tools (Debian: sudo apt install bpm-tools)"
        )


class BpmTools:
    """Streams the sound to the `bpm` program, and reads the tempo that it prints."""

    def __init__(self, sample_rate: int, settings: BpmToolsSettings) -> None:
        command = [PROGRAM, "-f", "%.3f"]
        if settings.bpm_range:
            command += ["-m", str(settings.bpm_range[0]), "-x", str(settings.bpm_range[1])]
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        )
        self._sample_rate = sample_rate
        self._frames = self._sent = 0
        self._last: Values = np.zeros(1)
        self._sounded = False

    def process(self, samples: Values) -> None:
        if not len(samples):
            return
        samples = np.nan_to_num(samples, posinf=0, neginf=0)
        self._sounded |= bool(samples.max() > samples.min() + SILENT_RANGE)
        # Straight lines between samples will do, since the program only follows their envelope.
        known = np.arange(self._frames - 1, self._frames + len(samples))
        self._frames += len(samples)
        due = (self._frames - 1) * RATE_HZ // self._sample_rate + 1
        wanted = np.arange(self._sent, due) * self._sample_rate / RATE_HZ
        resampled = np.interp(wanted, known, np.concatenate([self._last, samples]))
        self._sent, self._last = due, samples[-1:]
        assert self._process.stdin
        with suppress(OSError):  # it has failed, which `finish` reports
            self._process.stdin.write(resampled.astype(np.float32).tobytes())

    def finish(self) -> Estimate:
        if not self._sounded or self._sent < SHORTEST_S * RATE_HZ:
            return Estimate()  # it would name a tempo all the same
        try:
            bpm = float(self._process.communicate()[0])
        except ValueError:
            raise BeatlightError(
                f"`{shutil.which(PROGRAM)}` gave no tempo; check that it is the one from bpm-tools"
            ) from None
        return Estimate(bpm, candidates=(Candidate(bpm, 1),))

    def panels(self) -> list[Panel]:
        return []

    def close(self) -> None:
        with suppress(OSError), self._process:
            self._process.kill()
