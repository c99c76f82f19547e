"""All the outputs and clocks as one."""

import logging
import math
import time
from collections.abc import Sequence

from beatlight.clocks import CLOCKS
from beatlight.clocks.base import Clock, DueTick
from beatlight.clocks.scheduler import Scheduler
from beatlight.config import Config
from beatlight.errors import BeatlightError
from beatlight.outputs import OUTPUTS
from beatlight.outputs.base import Frame, Output, OutputSettings
from beatlight.show.workers import ClockWorker, OnUnread, OutputWorker, Worker
from beatlight.wires.destination import Destination

# Hardware opens at once. A host name may take long to resolve, and is not waited for.
OPENING_S = 0.3
CLOSING_S = 0.7

log = logging.getLogger(__name__)


def configured_outputs(config: Config) -> list[Destination]:
    return [
        OUTPUTS[type(each)](each, config.strip)
        if isinstance(each, OutputSettings) and type(each) in OUTPUTS
        else CLOCKS[type(each)](each)
        for each in config.outputs
    ]


def wiring(config: Config) -> object:
    """The settings that outputs are made from. When one changes they are all made again."""
    return config.outputs, config.strip.leds, config.strip.order, config.strip.fps


class Fanout:
    def __init__(
        self, destinations: Sequence[Destination], wanted_fps: float, on_unread: OnUnread = None
    ) -> None:
        """`on_unread` is called, on any thread, if the only output has lost its reader for good."""
        outputs = [each for each in destinations if isinstance(each, Output)]
        self.destinations = destinations
        lights = [output for output in outputs if output.shows_light]
        self.delay_s = max((output.delay_s for output in outputs), default=0)
        self.fps = min(wanted_fps, max((output.wanted_fps for output in lights), default=math.inf))
        for output in outputs:
            if output.max_fps < self.fps:
                self.fps = max(math.floor(output.max_fps), 1)
                message = "%s cannot carry %g frames a second to %d LEDs; running at %d"
                log.warning(message, output, wanted_fps, output.leds, self.fps)
        on_unread = on_unread if len(destinations) == 1 else None
        self._outputs = [OutputWorker(output, on_unread) for output in outputs]
        clocks = [each for each in destinations if isinstance(each, Clock)]
        self._clocks = [ClockWorker(clock) for clock in clocks]
        self._workers: list[Worker] = [*self._outputs, *self._clocks]
        self._scheduler = Scheduler(with_ticks=any(clock.takes(DueTick) for clock in clocks))

    def wait_until_tried(self, timeout_s: float = OPENING_S) -> None:
        deadline = time.monotonic() + timeout_s
        for worker in self._workers:
            worker.tried.wait(max(deadline - time.monotonic(), 0))

    def all_tried(self) -> bool:
        return all(worker.tried.is_set() for worker in self._workers)

    def refusal(self) -> BeatlightError | None:
        """Why an output would not open at its first try, if that needs a person."""
        return next((worker.refusal for worker in self._workers if worker.refusal), None)

    def failing(self) -> dict[str, str]:
        """What is wrong with each output that does not work."""
        problems = (
            (str(it.destination), it.problem or it.destination.trouble) for it in self._workers
        )
        return {name: problem for name, problem in problems if problem}

    def offer(self, frames: Sequence[Frame]) -> None:
        """Takes the coming frames, in order. Never waits."""
        for output in self._outputs:
            output.offer_frames(frames)
        if self._clocks:
            events = [
                event
                for frame in frames
                for event in self._scheduler.process(frame.state, frame.due, 1 / self.fps)
            ]
            for clock in self._clocks:
                clock.offer_events(events)

    def close(self) -> None:
        """Leaves every strip dark."""
        for worker in self._workers:
            worker.stop()
        deadline = time.monotonic() + CLOSING_S
        for worker in self._workers:
            worker.join(deadline)
