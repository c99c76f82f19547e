"""Talks to a port of the computer's MIDI system, which a separate process holds open."""

import json
import queue
import subprocess
import sys
import threading
from contextlib import suppress
from typing import IO, Literal

from beatlight.clocks import midi_process
from beatlight.errors import BeatlightError, printable

OPENING_S = 10.0
# Killed as it opens or closes, a JACK client can leave a lock that hangs every other.
CLOSING_S = 3.0
MOST_UNANSWERED_CHECKS = 3
STALLED = "the MIDI system does not answer"

Api = Literal["auto", "alsa", "jack"]


class MidiPort:
    """Starts the MIDI process, writes bytes to it, and notices when it fails or stalls."""

    def __init__(self, wanted: str | None, api: Api) -> None:
        command = [sys.executable, "-P", midi_process.__file__, json.dumps([wanted, api])]
        pipe = subprocess.PIPE
        # Standard error is dropped: JACK prints five lines at every try to reach its server.
        self._process = subprocess.Popen(
            command, bufsize=0, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL
        )
        assert self._process.stdin
        self._pipe = self._process.stdin
        self._answers: queue.Queue[bytes] = queue.Queue()  # one for each check
        self._unanswered_checks = 0
        threading.Thread(target=self._receive, args=(self._process.stdout,), daemon=True).start()
        try:
            self._take_answer(OPENING_S)
        except Exception:
            self.close()
            raise

    def write(self, data: bytes) -> None:
        try:
            self._pipe.write(data)
        except OSError:
            while True:  # its last answer says why it has ended
                self._take_answer(CLOSING_S)

    def check(self) -> None:
        """Asks the process to check its port, and raises what earlier checks found.

        It does not wait for this check's answer.
        """
        while not self._answers.empty():
            self._take_answer(0)
        if self._unanswered_checks >= MOST_UNANSWERED_CHECKS:
            raise OSError(STALLED)
        self._unanswered_checks += 1
        self.write(midi_process.CHECK)

    def close(self) -> None:
        self._pipe.close()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(CLOSING_S)
        self._process.kill()
        self._process.wait()

    def _receive(self, pipe: IO[bytes]) -> None:
        with pipe:
            for line in pipe:
                self._answers.put(line)
        self._answers.put(b"")

    def _take_answer(self, timeout_s: float) -> None:
        """Waits for the process's next answer, and raises the problem in it, if there is one."""
        try:
            line = self._answers.get(timeout=timeout_s)
        except queue.Empty:
            raise OSError(STALLED) from None
        if not line.endswith(b"\n"):
            self._answers.put(line)  # and so it stays
            raise OSError("the MIDI library crashed")
        answer = json.loads(line)
        if answer:
            kind = BeatlightError if answer["needs_person"] else OSError
            raise kind(printable(answer["problem"]))
        self._unanswered_checks = 0
