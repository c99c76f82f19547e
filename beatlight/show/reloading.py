"""Tries new settings on a running show, and falls back if their outputs refuse to open."""

import logging
from collections import deque
from collections.abc import Callable
from enum import Enum, auto

from msgspec import structs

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


def with_strip_of(config: Config, other: Config) -> Config:
    """Takes the other's length and colour order, which are what an adjustment can rewire."""
    strip = structs.replace(other.strip, brightness=config.strip.brightness)
    return structs.replace(config, strip=strip)


class Reloader:
    """`apply` and `adjust` may be used from any thread or signal handler."""

    def __init__(
        self, config: Config, install: Callable[[Config], None], fanout: Callable[[], Fanout]
    ) -> None:
        """`install` puts settings to use, or raises `BeatlightError` having changed nothing."""
        self.running = config
        self.loaded = config  # the last from `apply` that took effect, without adjustments
        self.refusal: BeatlightError | None = None  # why an adjustment last failed its trial
        self._install, self._fanout = install, fanout
        self._state = State.FIRST_OUTPUTS
        self._pending: deque[Config] = deque(maxlen=1)
        self._adjustments: deque[tuple[Adjustment, Config]] = deque(maxlen=1)
        self._candidate: Config | None = None  # from `apply`, until it is loaded
        self._fallback = config  # while on trial
        self._trial_ends = 0.0

    def apply(self, config: Config) -> None:
        """New settings, without losing the beat. If their outputs cannot work, the old stay."""
        self._pending.append(config)

    def adjust(self, adjustment: Adjustment, loaded: Config) -> None:
        """Changes the running settings until the next `apply` holds.

        `loaded` is the `self.loaded` that the caller saw. Only the latest adjustment is sure to
        be made, so each must include those before it.
        """
        self._adjustments.append((adjustment, loaded))

    @property
    def is_trying(self) -> bool:
        return self._state is State.ON_TRIAL

    def advance(self, now: float) -> None:
        """Called on every turn of the loop: on a slow board an output takes a while to refuse."""
        if self._pending and self._try(config := self._pending.pop(), now):
            self._candidate = config
        if self._adjustments:
            adjustment, loaded = self._adjustments.pop()
            if loaded is self.loaded:
                self._adjust(adjustment, now)
        if self._state is State.ON_TRIAL:
            self._judge(now)
        elif self._state is State.FIRST_OUTPUTS and (refusal := self._fanout().refusal()):
            raise refusal
        if self._candidate and self._state is not State.ON_TRIAL:
            self._run(self._candidate)  # adjustments made meanwhile were to the old settings
            self.loaded, self._candidate = self._candidate, None

    def _adjust(self, adjustment: Adjustment, now: float) -> None:
        if self._candidate:  # a file is being tried, and its strip stays as it says
            self._run(with_strip_of(adjustment(self.running), self.running))
        else:
            self._try(adjustment(self.running), now)
        if self.is_trying:  # what needs no new outputs is kept, however the trial ends
            self._fallback = with_strip_of(adjustment(self._fallback), self._fallback)

    def _try(self, config: Config, now: float) -> bool:
        working = self._fallback if self.is_trying else self.running
        is_rewired = wiring(config) != wiring(self.running)
        before = self._state
        if is_rewired and wiring(config) != wiring(working):
            # First, so that no other thread sees these settings running and not on trial.
            self._state, self._fallback, self._trial_ends = State.ON_TRIAL, working, now + TRIAL_S
        if not self._run(config):
            self._state = before
            return False
        if self.is_trying and wiring(config) == wiring(working):
            self._state = State.SETTLED
        return True

    def _judge(self, now: float) -> None:
        # Read first: an output notes its refusal before it counts as tried.
        is_over = self._fanout().all_tried() or now > self._trial_ends
        if refusal := self._fanout().refusal():
            log.error("the old settings stay: %s", refusal, extra=ASKED_FOR)
            self._run(self._fallback)
            self.refusal = self.refusal if self._candidate else refusal
            self._candidate, self._state = None, State.SETTLED
        elif is_over:
            self._state = State.SETTLED

    def _run(self, config: Config) -> bool:
        try:
            self._install(config)
        except BeatlightError as error:
            log.error("the old settings stay: %s", error, extra=ASKED_FOR)
            return False
        self.running = config
        return True
