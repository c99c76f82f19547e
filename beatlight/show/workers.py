"""Gives each output and clock a thread, so that it can stall or fail without the others noticing.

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
from typing import Any, Generic, TypeVar

import numpy as np

from beatlight import timebase
from beatlight.clocks.base import Clock, ClockEvent, DueTick
from beatlight.errors import BeatlightError, in_words
from beatlight.outputs.base import Frame, Output
from beatlight.retrying import RETRY_S, ProblemLog, keep_trying
from beatlight.wires.destination import Destination

# A turn, its lead and the longest delay of another light, at the highest frame rate.
QUEUE_ITEMS = 320
# Holds the ticks of one turn of the loop, at the fastest tempo and the lowest frame rate.
CLOCK_QUEUE_ITEMS = 512
# Counted, not timed: a pause of the whole program is no stall.
STALLED_ITEMS = 300
# A beat that was missed by more than this is better left out.
LATEST_BEAT_S = 0.1
# How long a worker waits for those that it replaces to let go of their devices.
HANDOVER_S = 1.5

Item = TypeVar("Item")
Sending = Callable[[], None]

log = logging.getLogger(__name__)


class Worker(ABC, Generic[Item]):
    """Opens a destination, sends it each item at its moment, and opens it again if that fails."""

    queue_items = QUEUE_ITEMS
    _thread: threading.Thread

    def __init__(self, destination: Destination) -> None:
        self.destination, self.name = destination, str(destination)
        self.refusal: BeatlightError | None = None  # the first `open` needs a person
        self.lost_reader: OSError | None = None  # nobody will ever see it again
        self.tried = threading.Event()
        self._problems = ProblemLog(log)
        self._offered: deque[tuple[float, Item]] = deque(maxlen=self.queue_items)
        self._unsent_items = 0
        self._opened_at = 0.0
        self._has_finished = True
        self._has_opened = False  # on the latest try
        self._wake: queue.SimpleQueue[None] = queue.SimpleQueue()  # far cheaper than an Event
        self._stopping = threading.Event()

    @property
    def problem(self) -> str:
        """What is wrong with it, or nothing."""
        return self._problems.problem or self.destination.warning

    @property
    def is_stopping(self) -> bool:
        return self._stopping.is_set()

    def start(self, after: Sequence["Worker[Any]"] = ()) -> None:
        """Starts its thread, which first waits for workers that may still hold the same device."""
        earlier = [worker._thread for worker in after]
        self._thread = threading.Thread(
            target=self._run, args=(earlier,), name=self.name, daemon=True
        )
        self._thread.start()

    def offer(self, items: Sequence[tuple[float, Item]]) -> None:
        """Queues things to send, each with its moment. It never waits."""
        self._offered.extend(items)
        self._unsent_items += len(items)
        if self._unsent_items > STALLED_ITEMS and not self._problems.problem:
            self._problems.note("stalled", f"{self.name} is taking no frames; the others go on")
        if items and self._wake.empty():
            self._wake.put(None)

    def stop(self) -> None:
        """Asks it to end. It never waits."""
        self._stopping.set()
        self._wake.put(None)

    def join(self, deadline: float) -> bool:
        """Waits until it has ended, but not past `deadline`. Tells whether it has."""
        self._thread.join(max(deadline - time.monotonic(), 0))
        return not self._thread.is_alive()

    @abstractmethod
    def _prepared(self, moment: float, item: Item) -> Sending:
        """Returns what will send an item."""

    @abstractmethod
    def _is_stale(self, moment: float, next_moment: float | None, now: float) -> bool:
        """Tells whether an item whose moment has passed is better left out."""

    def _finish(self) -> None:
        """Sends whatever must come before the last `close`."""

    def _run(self, earlier: list[threading.Thread]) -> None:
        """Waits for the workers that it replaces, then sends until stopped, with retries."""
        # A lamp that is read before it has been put back would end in one of the show's colours.
        deadline = time.monotonic() + max(HANDOVER_S, self.destination.closing_s)
        while earlier:
            earlier.pop().join(max(deadline - time.monotonic(), 0))
        keep_trying(self._open_and_send, self._note_failure, self._stopping)
        if not self._has_finished:  # it failed while lit: one last try to leave it dark
            with suppress(Exception):
                self._open_and_send()

    def _open_and_send(self) -> None:
        had_opened, self._has_opened = self._has_opened, False
        try:
            self.destination.open()
            self._has_opened, self._opened_at = True, timebase.now()
            if not had_opened:  # without music, a released light or a clock is sent nothing
                self._note_success()
            self.tried.set()
            self._send_until_stopped()
        finally:
            with suppress(Exception):
                self.destination.close()

    def _send_until_stopped(self) -> None:
        """Sleeps until each item is due and sends it. Stale ones are left out."""
        ready: deque[tuple[float, Sending]] = deque(maxlen=self.queue_items)
        while True:
            is_stopping = self._stopping.is_set()  # read first: nothing is offered after it is set
            if self._offered:
                self._prepare(ready)
            if is_stopping and not (ready and self.destination.has_successor):
                break
            if not ready:
                self._wake.get()
                continue
            moment, send = ready.popleft()
            now = timebase.now()
            if moment > now:
                time.sleep(moment - now)
            elif self._is_stale(moment, ready[0][0] if ready else None, now):
                continue
            self._has_finished = False
            send()
            self._note_success()
        self._finish()
        self._has_finished = True

    def _prepare(self, ready: deque[tuple[float, Sending]]) -> None:
        """Makes the offered items ready to send, so that little is left to do at their moment."""
        offered, now = self._offered, timebase.now()
        while offered:
            moment, item = offered.popleft()
            if moment > now or not self._is_stale(moment, offered[0][0] if offered else None, now):
                ready.append((moment, self._prepared(moment, item)))

    def _note_success(self) -> None:
        self._unsent_items = 0
        if self._problems.problem:
            self._problems.clear(f"{self.name} works again")

    def _note_failure(self, error: Exception) -> float:
        """Records a failure, logs it if it is new, and returns how long to wait before a retry."""
        if isinstance(error, BeatlightError) and not self.tried.is_set():
            self.refusal = error
        elif (
            isinstance(error, OSError)
            and self.destination.is_unread(error)
            and not self.lost_reader
        ):
            self.lost_reader = error
        elif not self._stopping.is_set():
            problem = in_words(error)
            line = f"{self.name} failed ({problem}); trying again every {RETRY_S:g} s"
            self._problems.note(problem, line, error)
        self.tried.set()
        return RETRY_S


class OutputWorker(Worker[Frame]):
    """Sends a light its frames, and leaves it dark at the end."""

    def __init__(self, output: Output[Any]) -> None:
        super().__init__(output)
        self.output = output
        self._latest: Frame | None = None  # None while nothing of the show is on the LEDs
        self._kept_leds = 0

    def offer_frames(self, frames: Sequence[Frame], delay_s: float) -> None:
        """Queues the coming frames of a light that shows each `delay_s` after it is sent."""
        items = []
        for frame in self.output.paced(frames):
            latest, self._latest = self._latest, frame
            if frame.is_released and self.output.can_be_released:
                self._latest = None
                if not latest:  # it gets one dark frame, in case it has no effect of its own
                    continue
            elif latest and len(frame.pixels) < len(latest.pixels):  # or the cut-off end stays lit
                cut_off = len(latest.pixels) - len(frame.pixels)
                frame = frame._replace(pixels=np.pad(frame.pixels, ((0, cut_off), (0, 0))))
            items.append((frame.due - delay_s, frame))
        self.offer(items)

    def hand_over(self, successor: "OutputWorker") -> None:
        """Lets it send what it has been offered, and leave lit the LEDs that the other takes on."""
        self.output.has_successor, self._kept_leds = True, successor.output.leds
        successor.output.take_over(self.output)
        if self._latest:  # so that they are darkened even if the successor is never sent a frame
            shape = (successor.output.leds, successor.output.strip.channels)
            successor._latest = self._latest._replace(pixels=np.zeros(shape, np.uint8))

    def _prepared(self, moment: float, item: Frame) -> Sending:
        return self.output.prepared(item)

    def _is_stale(self, moment: float, next_moment: float | None, now: float) -> bool:
        """Leaves out all overdue frames but the newest, so that no lag gathers."""
        return next_moment is not None and next_moment <= now

    def _finish(self) -> None:
        """Darkens the LEDs, apart from those that a successor takes on."""
        if self._latest and self._latest.shares:
            if not self.output.has_successor:
                self.output.send(self._latest.darkened())
        elif self._latest and self._kept_leds < len(self._latest.pixels):
            pixels = self._latest.pixels.copy()
            pixels[self._kept_leds :] = 0
            self.output.send(self._latest._replace(pixels=pixels, is_released=not self._kept_leds))


class ClockWorker(Worker[ClockEvent]):
    """Sends a clock its beats and ticks."""

    queue_items = CLOCK_QUEUE_ITEMS

    def __init__(self, clock: Clock[Any]) -> None:
        super().__init__(clock)
        self.clock = clock

    def offer_events(self, events: Sequence[tuple[float, ClockEvent]]) -> None:
        """Queues those of the coming events that this clock takes."""
        self.offer([each for each in events if self.clock.takes(type(each[1]))])

    def _prepared(self, moment: float, item: ClockEvent) -> Sending:
        return partial(self._send, moment, item)

    def _send(self, moment: float, event: ClockEvent) -> None:
        """Sends an event unless it is too late. A tick never is, since receivers count them."""
        if isinstance(event, DueTick) or timebase.now() - moment <= LATEST_BEAT_S:
            self.clock.send(event)

    def _is_stale(self, moment: float, next_moment: float | None, now: float) -> bool:
        """Leaves out what gathered while the clock was closed."""
        return moment < self._opened_at - LATEST_BEAT_S
