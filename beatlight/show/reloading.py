"""Tries new settings on a running show, and falls back if one of their outputs refuses to open."""

import logging
from collections import deque
from collections.abc import Callable
from typing import Any, NamedTuple

from beatlight.config import Config
from beatlight.errors import ASKED_FOR, BeatlightError
from beatlight.show.workers import Worker

# A new output that is still opening after this long is waiting for the network, not refusing.
TRIAL_S = 3.0

log = logging.getLogger(__name__)


class Refusal(NamedTuple):
    """Settings that could not be used, and why."""

    config: Config
    error: BeatlightError


class Reloader:
    """Puts new settings on trial, and goes back to the old ones if an output refuses them.

    Any thread may `ask`, and read `held` and `refusal` to learn what came of it.
    """

    def __init__(
        self,
        config: Config,
        install: Callable[[Config], list[Worker[Any]]],
        wake: Callable[[], None],
    ) -> None:
        """Takes `install`, which puts settings to use and returns their new workers.

        That may raise `BeatlightError`, having changed nothing.
        """
        self.held = config  # the latest settings whose outputs did not refuse
        self.refusal: Refusal | None = None  # the latest
        self._install, self._wake = install, wake
        self._asked: deque[tuple[Config, bool]] = deque(maxlen=1)
        self._running = config
        self._on_trial: list[Worker[Any]] = []
        self._trial_ends = 0.0

    def ask(self, config: Config, is_proven: bool = False) -> None:
        """Asks for new settings, in place of any that are still waiting. The beat is not lost.

        Settings that `is_proven` have worked before, so they stay even if an output now refuses.
        """
        self._asked.append((config, is_proven))
        self._wake()

    def advance(self, now: float) -> None:
        """Installs what was asked for and judges the trial. The frame loop calls it often."""
        if self._asked:
            self._try(*self._asked.pop(), now)
        if self._running is self.held:
            return
        # Read first: a worker notes its refusal before it counts as tried.
        is_over = all(worker.tried.is_set() for worker in self._on_trial) or now > self._trial_ends
        error = next((it.refusal for it in self._on_trial if it.refusal), None)
        if error:
            self._refuse(self._running, error)
            self._try(self.held, True, now)
        elif is_over:
            self.held, self._on_trial = self._running, []

    def _try(self, config: Config, is_proven: bool, now: float) -> None:
        """Installs settings, and puts their new workers on trial unless they are proven."""
        try:
            new = self._install(config)
        except BeatlightError as error:
            return self._refuse(config, error)
        self._running = config
        self._on_trial = (
            [] if is_proven else [it for it in self._on_trial + new if not it.is_stopping]
        )
        if new:
            self._trial_ends = now + TRIAL_S

    def _refuse(self, config: Config, error: BeatlightError) -> None:
        log.error("the old settings stay: %s", error, extra=ASKED_FOR)
        self.refusal = Refusal(config, error)
