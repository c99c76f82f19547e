"""A microphone that comes back by itself: supervises the capture process."""

import json
import logging
import subprocess
import sys
import threading
from collections import deque
from typing import IO

import numpy as np

from beatlight.audio.capture import HEADER
from beatlight.audio.portaudio import NoMicrophoneError, NoPortAudioError, WrongNameError
from beatlight.audio.settings import AudioSettings
from beatlight.audio.source import Block
from beatlight.errors import BeatlightError, UsageError

# Starting Python and probing every ALSA device takes seconds on a small Pi.
OPENING_S = 15.0
FROZEN_S = 2.0
RETRY_S = 1.0
WATCH_S = 0.25
QUEUE_BLOCKS = 80

_ERRORS = {
    kind.__name__: kind
    for kind in (NoMicrophoneError, NoPortAudioError, WrongNameError, UsageError)
}

log = logging.getLogger(__name__)


class Microphone:
    finished = False

    def __init__(
        self, settings: AudioSettings, fatal: tuple[type[BeatlightError], ...] = ()
    ) -> None:
        """Problems are logged and retried, except `fatal` ones before the device first works."""
        self._fatal = fatal
        self.name = settings.device or "microphone"
        least_channels = settings.channel if isinstance(settings.channel, int) else 1
        request = json.dumps([settings.device, least_channels])
        # -P keeps the working folder off the module path.
        self._command = [sys.executable, "-P", "-m", "beatlight.audio.capture", request]
        self._blocks: deque[Block] = deque(maxlen=QUEUE_BLOCKS)
        self._problem: BeatlightError | None = None
        self._reported = ""
        self._patience_s = OPENING_S
        self._process: subprocess.Popen[bytes] | None = None
        self._tried, self._closed = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._supervise, name="microphone", daemon=True)
        self._thread.start()

    def first_problem(self, timeout_s: float) -> BeatlightError | None:
        """Waits for the first attempt to open the device, and tells why it failed, if it did."""
        self._tried.wait(timeout_s)
        return self._problem

    def read(self) -> list[Block]:
        problem = self._problem
        if problem and isinstance(problem, self._fatal):
            raise problem
        if problem and str(problem) != self._reported:
            log.warning("%s (trying again every second)", problem)
        elif self._reported and not problem:
            log.info("listening to %s again", self.name)
        self._reported = str(problem or "")
        return [self._blocks.popleft() for _ in range(len(self._blocks))]

    def close(self) -> None:
        self._closed.set()
        if self._process:
            self._process.kill()
        self._thread.join(1)

    def _supervise(self) -> None:
        stream = 0
        while True:
            stream += 1
            try:
                self._capture_until_lost(stream)
            except (OSError, RuntimeError) as error:  # out of memory, processes or threads
                self._problem = NoMicrophoneError(f"cannot start capturing: {error}")
            self._tried.set()
            if self._closed.wait(RETRY_S):
                return

    def _capture_until_lost(self, stream: int) -> None:
        pipe = subprocess.PIPE
        # Standard error is dropped: on a lost device ALSA can flood it for ever.
        with subprocess.Popen(
            self._command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL
        ) as process:
            self._process, self._patience_s = process, OPENING_S
            reader = threading.Thread(
                target=self._receive, args=(process.stdout, stream), daemon=True
            )
            try:
                reader.start()
                # Counted in waits, not by the clock: a pause of the whole program is no freeze.
                while reader.is_alive() and self._patience_s > 0 and not self._closed.is_set():
                    reader.join(WATCH_S)
                    self._patience_s -= WATCH_S
            finally:
                process.kill()
            reader.join()
        if not self._problem and not self._closed.is_set():
            self._problem = NoMicrophoneError(f'"{self.name}" delivers no sound; check its cable')

    def _receive(self, pipe: IO[bytes], stream: int) -> None:
        line = pipe.readline()
        if not line.endswith(b"\n"):
            return
        opened = json.loads(line)
        if "error" in opened:
            self._problem = _ERRORS[opened["kind"]](opened["error"])
            return
        self.name, self._patience_s = opened["name"], FROZEN_S + 1
        self._fatal = ()
        self._tried.set()
        while len(header := pipe.read(HEADER.size)) == HEADER.size:
            arrival, end, size = HEADER.unpack(header)
            if len(payload := pipe.read(size)) < size:
                return
            samples = np.frombuffer(payload, np.float32).reshape(-1, opened["channels"])
            self._blocks.append(Block(samples, opened["sample_rate"], end, arrival, stream))
            self._problem, self._patience_s = None, FROZEN_S
