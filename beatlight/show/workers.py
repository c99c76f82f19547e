"""Each output and clock has a thread, so that it can stall or fail without the others noticing.

A worker is handed things ahead of time, and sleeps until each is due.
"""

import logging
import queue
import threading
import time
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from beatlight import timebase
from beatlight.clocks.base import Clock, ClockEvent, DueTick
from beatlight.errors import BeatlightError
from beatlight.outputs.base import Frame, Output
from beatlight.wires.destination import Destination

RETRY_S = 2.0
# A turn and its lead, at the highest frame rate.
QUEUE_ITEMS = 128
# Holds the ticks of one turn of the loop, at the fastest tempo and the lowest frame rate.
CLOCK_QUEUE_ITEMS = 512
# Counted, not timed: a pause of the whole program is no stall.
STALLED_ITEMS = 300
# A beat that was missed by more than this is better left out.
LATEST_BEAT_S = 0.1

Sending = Callable[[], None]
OnUnread = Callable[[OSError], None] | None

log = logging.getLogger(__name__)


class Worker(ABC):
    queue_items = QUEUE_ITEMS

    def __init__(self, destination: Destination, on_unread: OnUnread) -> None:
        self.destination = destination
        self.refusal: BeatlightError | None = None  # the first `open` needs a person
        self.problem = ""  # as logged; empty while it works
        self.tried = threading.Event()
        self._on_unread = on_unread
        self._waiting: deque[tuple[float, Sending]] = deque(maxlen=self.queue_items)
        self._unsent_items = 0
        self._opened_at = 0.0
        self._has_finished = True
        self._wake: queue.SimpleQueue[None] = queue.SimpleQueue()  # far cheaper than an Event
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name=str(destination), daemon=True)
        self._thread.start()

    def offer(self, items: Sequence[tuple[float, Sending]]) -> None:
        """Takes each thing to do with its moment. Never waits."""
        self._waiting.extend(items)
        self._unsent_items += len(items)
        if self._unsent_items > STALLED_ITEMS and not self.problem:
            self.problem = "stalled"
            log.warning("%s is taking no frames; the other outputs go on", self.destination)
        if items and self._wake.empty():
            self._wake.put(None)

    def stop(self) -> None:
        """Never waits."""
        self._stopping.set()
        self._wake.put(None)

    def join(self, deadline: float) -> None:
        self._thread.join(max(deadline - time.monotonic(), 0))

    @abstractmethod
    def _is_stale(self, moment: float, now: float) -> bool:
        """Whether an item whose moment has passed is better left out."""

    def _finish(self) -> None:  # noqa: B027
        """Called before the last `close`."""

    def _run(self) -> None:
        self._open_and_send()
        while not self._stopping.wait(RETRY_S):
            self._open_and_send()
        if not self._has_finished:  # it failed while lit: one last try to leave it dark
            self._open_and_send()

    def _open_and_send(self) -> None:
        try:
            self.destination.open()
            self._opened_at = timebase.now()
            self.tried.set()
            self._send_until_stopped()
        except Exception as error:  # whatever went wrong, the show goes on
            self._note(error)
        finally:
            with suppress(Exception):
                self.destination.close()

    def _send_until_stopped(self) -> None:
        while not self._stopping.is_set():
            if not self._waiting:
                self._wake.get()
                continue
            moment, send = self._waiting.popleft()
            if moment > (now := timebase.now()):
                time.sleep(moment - now)
            elif self._is_stale(moment, now):
                continue
            self._has_finished = False
            send()
            self._unsent_items = 0
            if self.problem:
                self.problem = ""
                log.info("%s works again", self.destination)
        self._finish()
        self._has_finished = True

    def _note(self, error: Exception) -> None:
        problem = getattr(error, "strerror", None) or str(error) or type(error).__name__
        if isinstance(error, BeatlightError) and not self.tried.is_set():
            self.refusal = error
        elif self._on_unread and isinstance(error, OSError) and self.destination.is_unread(error):
            self._on_unread(error)
        elif problem != self.problem and not self._stopping.is_set():
            log.warning(
                "%s failed (%s); trying again every %g s", self.destination, problem, RETRY_S
            )
            self.problem = problem
        self.tried.set()


class OutputWorker(Worker):
    def __init__(self, output: Output[Any], on_unread: OnUnread = None) -> None:
        self._output = output
        self._range = slice(output.settings.start, output.settings.start + output.leds)
        self._latest: Frame | None = None
        super().__init__(output, on_unread)

    def offer_frames(self, frames: Sequence[Frame]) -> None:
        output, items = self._output, []
        for pixels, state, due, is_released in frames:
            if is_released and output.can_be_released:
                if self._latest:  # one dark frame, for a controller that has no effect of its own
                    items.append((due, output.prepared(Frame(pixels[self._range], state, due))))
                self._latest = None
            elif self._latest is None or due - self._latest.due >= 1 / output.wanted_fps - 1e-6:
                self._latest = Frame(pixels[self._range], state, due)
                items.append((due - output.delay_s, output.prepared(self._latest)))
        self.offer(items)

    def _is_stale(self, moment: float, now: float) -> bool:
        """Of the frames that are overdue only the newest is shown, so that no lag gathers."""
        return bool(self._waiting) and self._waiting[0][0] <= now

    def _finish(self) -> None:
        if self._latest:
            self._output.send(self._latest._replace(pixels=np.zeros_like(self._latest.pixels)))


class ClockWorker(Worker):
    queue_items = CLOCK_QUEUE_ITEMS

    def __init__(self, clock: Clock[Any]) -> None:
        self._clock = clock
        super().__init__(clock, None)

    def offer_events(self, events: Sequence[tuple[float, ClockEvent]]) -> None:
        taken = (each for each in events if self._clock.takes(type(each[1])))
        self.offer([(moment, partial(self._send, moment, event)) for moment, event in taken])

    def _send(self, moment: float, event: ClockEvent) -> None:
        """Ticks are counted by their receiver, so they are sent however late."""
        if isinstance(event, DueTick) or timebase.now() - moment <= LATEST_BEAT_S:
            self._clock.send(event)

    def _is_stale(self, moment: float, now: float) -> bool:
        """What gathered while it was closed."""
        return moment < self._opened_at - LATEST_BEAT_S
