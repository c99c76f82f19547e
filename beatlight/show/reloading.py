"""Tries new settings on a running show, and falls back if their outputs refuse to open."""

import logging
from collections import deque
from collections.abc import Callable
from enum import Enum, auto

from beatlight.config import Config
from beatlight.errors import ASKED_FOR, BeatlightError
from beatlight.show.fanout import Fanout, wiring

# A new output that is still opening after this long is waiting for the network, not refusing.
TRIAL_S = 5.0

Adjustment = Callable[[Config], Config]

log = logging.getLogger(__name__)


class State(Enum):
    FIRST_OUTPUTS = auto()  # there is nothing to fall back to, so a refusal ends the show
    ON_TRIAL = auto()  # new outputs are opening, and a refusal brings the old settings back
    SETTLED = auto()  # outputs that fail go on trying


class Reloader:
    """`apply` and `adjust` may be used from any thread or signal handler."""

    def __init__(
        self, config: Config, install: Callable[[Config], None], fanout: Callable[[], Fanout]
    ) -> None:
        """`install` puts settings to use, or raises `BeatlightError` having changed nothing."""
        self.running = config
        self.loaded = config  # the last from `apply` that took effect, without adjustments
        self._install, self._fanout = install, fanout
        self._state = State.FIRST_OUTPUTS
        self._pending: deque[Config] = deque(maxlen=1)
        self._adjustments: deque[tuple[Adjustment, Config]] = deque(maxlen=1)
        self._candidate = self._fallback = config  # while on trial
        self._trial_ends = 0.0

    def apply(self, config: Config) -> None:
        """New settings, without losing the beat. If their outputs cannot work, the old stay."""
        self._pending.append(config)

    def adjust(self, adjustment: Adjustment, loaded: Config) -> None:
        """Changes the running settings, but not their outputs, until the next `apply` holds.

        `loaded` is the `self.loaded` that the caller saw. Only the latest adjustment is sure to
        be made, so each must include those before it.
        """
        self._adjustments.append((adjustment, loaded))

    def advance(self, now: float) -> None:
        """Called on every turn of the loop: on a slow board an output takes a while to refuse."""
        if self._pending:
            self._try(self._pending.pop(), now)
        if self._adjustments:
            adjustment, loaded = self._adjustments.pop()
            if loaded is self.loaded:
                self._run(adjustment(self.running))
                self._fallback = adjustment(self._fallback)
        if self._state is State.ON_TRIAL:
            self._judge(now)
        elif self._state is State.FIRST_OUTPUTS and (refusal := self._fanout().refusal()):
            raise refusal

    def _try(self, config: Config, now: float) -> None:
        working = self._fallback if self._state is State.ON_TRIAL else self.running
        if not self._run(config):
            return
        if wiring(config) != wiring(working):
            self._state, self._trial_ends = State.ON_TRIAL, now + TRIAL_S
            self._candidate, self._fallback = config, working
            return
        self.loaded = config
        if self._state is State.ON_TRIAL:
            self._state = State.SETTLED

    def _judge(self, now: float) -> None:
        # Read first: an output notes its refusal before it counts as tried.
        is_over = self._fanout().all_tried() or now > self._trial_ends
        if refusal := self._fanout().refusal():
            log.error("the old settings stay: %s", refusal, extra=ASKED_FOR)
            self._run(self._fallback)
            self._state = State.SETTLED
        elif is_over:
            self._run(self._candidate)  # adjustments made meanwhile were to the old settings
            self._state, self.loaded = State.SETTLED, self._candidate

    def _run(self, config: Config) -> bool:
        try:
            self._install(config)
        except BeatlightError as error:
            log.error("the old settings stay: %s", error, extra=ASKED_FOR)
            return False
        self.running = config
        return True
