"""Runs one output on its own thread, so that it can stall or fail without the others noticing."""

import logging
import threading
import time
from contextlib import suppress
from typing import Any

import numpy as np

from beatlight.errors import BeatlightError
from beatlight.outputs.base import Frame, Output

RETRY_S = 2.0

log = logging.getLogger(__name__)


class Worker:
    def __init__(self, output: Output[Any]) -> None:
        self.output = output
        self.refusal: BeatlightError | None = (
            None  # why the first `open` failed, if it needs a person
        )
        self.tried = threading.Event()
        self._frame: Frame | None = None  # only the newest: a late frame is worth nothing
        self._wake, self._stopping = threading.Event(), threading.Event()
        self._reported = ""
        self._thread = threading.Thread(target=self._run, name=str(output), daemon=True)
        self._thread.start()

    def offer(self, frame: Frame) -> None:
        """Never waits."""
        start = self.output.settings.start
        self._frame = Frame(frame.pixels[start : start + self.output.leds], frame.state, frame.due)
        self._wake.set()

    def stop(self) -> None:
        """Asks for a dark frame and then the close. Never waits."""
        self._stopping.set()
        self._wake.set()

    def join(self, deadline: float) -> None:
        self._thread.join(max(deadline - time.monotonic(), 0))

    def _run(self) -> None:
        while not self._stopping.is_set():
            try:
                self.output.open()
                self.tried.set()
                self._send_frames()
            except Exception as error:  # whatever went wrong, the show goes on
                self._note(error)
            finally:
                with suppress(Exception):
                    self.output.close()
            self._stopping.wait(RETRY_S)

    def _send_frames(self) -> None:
        try:
            while self._wake.wait() and not self._stopping.is_set():
                self._wake.clear()
                if self._frame:
                    self.output.send(self._frame)
                if self._reported:
                    log.info("%s works again", self.output)
                    self._reported = ""
                if self._stopping.is_set():
                    break
        finally:
            if self._frame:
                self.output.send(self._frame._replace(pixels=np.zeros_like(self._frame.pixels)))

    def _note(self, error: Exception) -> None:
        if isinstance(error, BeatlightError) and not self.tried.is_set():
            self.refusal = error
        elif str(error) != self._reported and not self._stopping.is_set():
            log.warning("%s failed (%s); trying again every %g s", self.output, error, RETRY_S)
            self._reported = str(error)
        self.tried.set()
