"""Runs one output on its own thread, so that it can stall or fail without the others noticing."""

import logging
import queue
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from beatlight.errors import BeatlightError
from beatlight.outputs.base import Frame, Output

RETRY_S = 2.0
# Counted in frames, not by the clock: a pause of the whole program is no stall.
STALLED_FRAMES = 300

log = logging.getLogger(__name__)


class Worker:
    def __init__(
        self, output: Output[Any], on_unread: Callable[[OSError], None] | None = None
    ) -> None:
        self.output = output
        self._on_unread = on_unread
        self.refusal: BeatlightError | None = None  # the first `open` needs a person
        self.problem = ""  # as logged; empty while the output works
        self.tried = threading.Event()
        self._frame: Frame | None = None  # only the newest: a late frame is worth nothing
        self._range = slice(output.settings.start, output.settings.start + output.leds)
        self._unsent_frames = 0
        self._may_be_lit = False
        self._wake: queue.SimpleQueue[None] = queue.SimpleQueue()  # far cheaper than an Event
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name=str(output), daemon=True)
        self._thread.start()

    def offer(self, frame: Frame) -> None:
        """Never waits."""
        self._frame = Frame(frame.pixels[self._range], frame.state, frame.due)
        self._unsent_frames += 1
        if self._unsent_frames > STALLED_FRAMES and not self.problem:
            self.problem = "stalled"
            log.warning("%s is taking no frames; the other outputs go on", self.output)
        if self._wake.empty():
            self._wake.put(None)

    def stop(self) -> None:
        """Asks for a dark frame and then the close. Never waits."""
        self._stopping.set()
        self._wake.put(None)

    def join(self, deadline: float) -> None:
        self._thread.join(max(deadline - time.monotonic(), 0))

    def _run(self) -> None:
        self._open_and_send()
        while not self._stopping.wait(RETRY_S):
            self._open_and_send()
        if self._may_be_lit:  # it failed while lit: one last try to leave it dark
            self._open_and_send()

    def _open_and_send(self) -> None:
        try:
            self.output.open()
            self.tried.set()
            self._send_frames()
        except Exception as error:  # whatever went wrong, the show goes on
            self._note(error)
        finally:
            with suppress(Exception):
                self.output.close()

    def _send_frames(self) -> None:
        while not self._stopping.is_set():
            self._wake.get()
            if self._frame and not self._stopping.is_set():
                self._may_be_lit = True
                self.output.send(self._frame)
                self._unsent_frames = 0
                if self.problem:
                    self.problem = ""
                    log.info("%s works again", self.output)
        if self._frame:
            self.output.send(self._frame._replace(pixels=np.zeros_like(self._frame.pixels)))
        self._may_be_lit = False

    def _note(self, error: Exception) -> None:
        problem = getattr(error, "strerror", None) or str(error) or type(error).__name__
        if isinstance(error, BeatlightError) and not self.tried.is_set():
            self.refusal = error
        elif self._on_unread and isinstance(error, OSError) and self.output.is_unread(error):
            self._on_unread(error)
        elif problem != self.problem and not self._stopping.is_set():
            log.warning("%s failed (%s); trying again every %g s", self.output, problem, RETRY_S)
            self.problem = problem
        self.tried.set()
