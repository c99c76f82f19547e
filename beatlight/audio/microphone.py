"""Listens to a microphone through the capture process, and starts that again when it fails."""

import json
import logging
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import IO

import numpy as np

from beatlight.audio import system_sound
from beatlight.audio.capture import LIST_DEVICES, LOADING_S
from beatlight.audio.packets import PacketReader
from beatlight.audio.portaudio import NoMicrophoneError, NoPortAudioError, WrongNameError
from beatlight.audio.settings import AudioSettings
from beatlight.audio.source import Block, Kind, SourceStatus, new_stream
from beatlight.errors import BeatlightError, UsageError
from beatlight.retrying import ProblemLog

# Starting Python and probing every ALSA device takes seconds on a small Pi.
OPENING_S = 15.0
FROZEN_S = 2.0
RETRY_S = 1.0
WATCH_S = 0.5
CLOSING_S = 0.4
QUEUE_BLOCKS = 50

_ERRORS = {
    kind.__name__: kind
    for kind in (NoMicrophoneError, NoPortAudioError, WrongNameError, UsageError)
}

log = logging.getLogger(__name__)


def _command(wanted: str | None, least_channels: int = 2) -> list[str]:
    # -P keeps the working folder off the module path.
    request = json.dumps([wanted, least_channels])
    return [sys.executable, "-P", "-m", "beatlight.audio.capture", request]


def _capture_command(settings: AudioSettings) -> list[str]:
    channel = settings.channel
    return _command(settings.device, max(channel, 2) if isinstance(channel, int) else 2)


def _end(process: "subprocess.Popen[bytes]", may_be_loading: bool) -> None:
    """Ends the capture process. One that may still be loading PortAudio is given time first."""
    if process.stdin:
        process.stdin.close()
    with suppress(subprocess.TimeoutExpired):
        process.wait(LOADING_S if may_be_loading else 0)
    process.kill()


def microphone_names() -> list[str]:
    """Returns the names of the microphones that are free.

    It asks a new process, because PortAudio lists devices only as it loads.
    """
    pipe = subprocess.PIPE
    command = _command(LIST_DEVICES)
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL) as process:
        timeout = threading.Timer(OPENING_S, process.kill)
        timeout.daemon = True
        timeout.start()
        line = process.stdout.readline() if process.stdout else b""
        timeout.cancel()
        process.kill()
    return list(dict.fromkeys(json.loads(line).get("names", []))) if line.endswith(b"\n") else []


class Microphone:
    """A source that listens to a microphone or to system sound, and outlives any fault of it."""

    finished = False

    def __init__(
        self, settings: AudioSettings, fatal: tuple[type[BeatlightError], ...] = ()
    ) -> None:
        """Starts listening. `read` raises a `fatal` problem if the device has never worked.

        Every other problem is logged, and the device is tried again.
        """
        self._fatal = fatal
        self.name = settings.device or "microphone"
        self._command = _capture_command(settings)
        self._blocks: deque[Block] = deque(maxlen=QUEUE_BLOCKS)
        self._problem: BeatlightError | None = None
        self._problems = ProblemLog(log)
        self._timeout_s = OPENING_S
        self._process: subprocess.Popen[bytes] | None = None
        self._has_answered = False  # that process
        self._polled: PacketReader | None = None  # a pipe that no thread waits on
        self._polling = threading.Lock()
        self._stream = 0
        self._tried, self._closed = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._supervise, name="microphone", daemon=True)
        self._thread.start()

    def first_problem(self, timeout_s: float, give_up: Callable[[], bool]) -> BeatlightError | None:
        """Waits for the first attempt to open the device, and tells why it failed, if it did."""
        for _ in range(round(timeout_s / WATCH_S)):
            if give_up() or self._tried.wait(WATCH_S):
                break
        return self._problem

    def switch(self, settings: AudioSettings) -> None:
        """Moves to another device if the settings name one. Never waits, and is never fatal."""
        command = _capture_command(settings)
        if command != self._command:
            self._fatal, self._command = (), command
            self.name = settings.device or "microphone"

    def status(self) -> SourceStatus:
        is_system = self.name == system_sound.NAME or system_sound.is_named(self.name)
        kind: Kind = "system" if is_system else "microphone"
        return SourceStatus(kind, self.name, str(self._problem or ""))

    def read(self) -> list[Block]:
        self._poll()
        problem = self._problem
        if problem and isinstance(problem, self._fatal):
            raise problem
        if problem:
            self._problems.note(str(problem), f"{problem} (trying again every second)")
        else:
            self._problems.clear(f'listening to "{self.name}"')
        return [self._blocks.popleft() for _ in range(len(self._blocks))]

    def close(self) -> None:
        self._closed.set()
        if self._process and self._process.stdin:
            self._process.stdin.close()  # on which it exits, as soon as it safely can
        self._thread.join(CLOSING_S)

    def _supervise(self) -> None:
        """Starts one capture process after another, until the microphone is closed."""
        while True:
            self._stream, command = new_stream(), self._command
            try:
                self._capture_until_lost(command)
            except (OSError, RuntimeError) as error:  # out of memory, processes or threads
                self._problem = NoMicrophoneError(f"cannot start capturing: {error}")
            self._tried.set()
            if self._closed.wait(RETRY_S if command is self._command else 0):
                return

    def _capture_until_lost(self, command: list[str]) -> None:
        """Runs one capture process until it ends, freezes or is no longer wanted."""

        def is_wanted() -> bool:
            return command is self._command and not self._closed.is_set()

        pipe = subprocess.PIPE
        # Standard error is dropped: on a lost device ALSA can flood it for ever.
        with subprocess.Popen(
            command, bufsize=0, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL
        ) as process:
            self._process, self._timeout_s, self._has_answered = process, OPENING_S, False
            reader = threading.Thread(target=self._receive, args=(process.stdout,), daemon=True)
            try:
                reader.start()
                # Counted in waits, not by the clock: a pause of the whole program is no freeze.
                while (reader.is_alive() or self._polled) and self._timeout_s > 0 and is_wanted():
                    self._closed.wait(WATCH_S)
                    self._timeout_s -= WATCH_S
                    if self._timeout_s <= FROZEN_S - 2 * WATCH_S:  # the loop has not been reading
                        self._poll()
            finally:
                _end(process, may_be_loading=not self._has_answered)
                if reader.is_alive():
                    reader.join()
                with self._polling:  # before the pipe is closed
                    self._polled = None
        if not self._problem and is_wanted():
            advice = "the sound server" if self.status().kind == "system" else "its cable"
            self._problem = NoMicrophoneError(f'"{self.name}" delivers no sound; check {advice}')

    def _receive(self, pipe: IO[bytes]) -> None:
        """Reads the process's first line, and then its sound unless `_poll` can do that."""
        line = pipe.readline()
        if not line.endswith(b"\n"):
            return
        opened, self._has_answered = json.loads(line), True
        if "error" in opened:
            self._problem = _ERRORS[opened["kind"]](opened["error"])
            return
        self.name, self._timeout_s = opened["name"], FROZEN_S + 1
        log.debug('opened "%s": %s', self.name, opened["shape"])
        self._fatal = ()
        self._tried.set()
        packets = PacketReader(pipe.fileno(), **opened["shape"])
        if opened["shape"]["is_roomy"]:
            self._polled = packets
        else:
            while not packets.has_ended:
                self._take(packets)

    def _poll(self) -> None:
        """Takes the sound that has gathered in a pipe that no thread waits on."""
        with self._polling:
            packets = self._polled
            if packets:
                self._take(packets)
                self._polled = None if packets.has_ended else packets

    def _take(self, packets: PacketReader) -> None:
        for arrival, end, data in packets.read():
            samples = np.frombuffer(data, np.float32).reshape(-1, packets.channels)
            self._blocks.append(Block(samples, packets.sample_rate, end, arrival, self._stream))
            self._problem, self._timeout_s = None, FROZEN_S
