"""All the outputs as one."""

import logging
import math
import time
from collections.abc import Callable, Sequence
from typing import Any

from beatlight.errors import BeatlightError
from beatlight.outputs.base import Frame, Output
from beatlight.outputs.worker import Worker

# Hardware opens at once. A host name may take long to resolve, and is not waited for.
OPENING_S = 0.3
CLOSING_S = 0.7

log = logging.getLogger(__name__)


class Fanout:
    def __init__(
        self,
        outputs: Sequence[Output[Any]],
        wanted_fps: float,
        on_unread: Callable[[OSError], None] | None = None,
    ) -> None:
        """`on_unread` is called, on any thread, if the only output has lost its reader for good."""
        # One frame serves all, so it is drawn for the slowest wire.
        self.delay_s = max((output.delay_s for output in outputs), default=0)
        self.fps = wanted_fps
        for output in outputs:
            if output.max_fps < self.fps:
                self.fps = max(math.floor(output.max_fps), 1)
                message = "%s cannot carry %g frames a second to %d LEDs; running at %d"
                log.warning(message, output, wanted_fps, output.leds, self.fps)
        self._workers = [
            Worker(output, on_unread if len(outputs) == 1 else None) for output in outputs
        ]

    def wait_until_tried(self, timeout_s: float = OPENING_S) -> None:
        deadline = time.monotonic() + timeout_s
        for worker in self._workers:
            worker.tried.wait(max(deadline - time.monotonic(), 0))

    def all_tried(self) -> bool:
        return all(worker.tried.is_set() for worker in self._workers)

    def refusal(self) -> BeatlightError | None:
        """Why an output would not open at its first try, if that needs a person."""
        return next((worker.refusal for worker in self._workers if worker.refusal), None)

    def failing(self) -> list[str]:
        return [str(worker.output) for worker in self._workers if worker.problem]

    def offer(self, frame: Frame) -> None:
        for worker in self._workers:
            worker.offer(frame)

    def close(self) -> None:
        """Leaves every strip dark."""
        for worker in self._workers:
            worker.stop()
        deadline = time.monotonic() + CLOSING_S
        for worker in self._workers:
            worker.join(deadline)
