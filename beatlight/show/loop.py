"""The frame loop: the one place that reads the wall clock to decide what is shown."""

import logging
import math
import time
from collections import deque
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from beatlight import timebase
from beatlight.audio.microphone import Microphone
from beatlight.audio.settings import AudioSettings
from beatlight.audio.source import Source
from beatlight.config import Config
from beatlight.errors import ASKED_FOR, BeatlightError
from beatlight.outputs import make_output
from beatlight.outputs.base import Frame, Output
from beatlight.show.fanout import Fanout
from beatlight.show.listener import Listener
from beatlight.show.renderer import Renderer
from beatlight.tracking import Beat, BeatState

# Frames due within this time are drawn together: after a sleep the caches are cold, and a second
# frame costs a fraction of the first.
DRAW_AHEAD_S = 0.02
# A new output that is still opening after this long is waiting for the network, not refusing.
TRIAL_S = 5.0

log = logging.getLogger(__name__)


class Tick(NamedTuple):
    """One turn of the loop."""

    frame: Frame
    heard: BeatState  # as the tracker has it, in seconds of audio
    beats: list[Beat]  # announced since the last turn
    hearing: bool = True  # audio is arriving, be it silent


Observer = Callable[[Tick], None]  # called on the loop's thread, so it must never wait
Adjustment = Callable[[Config], Config]


def configured_outputs(config: Config) -> list[Output[Any]]:
    return [make_output(settings, config.strip) for settings in config.outputs]


def _wiring(config: Config) -> object:
    """The settings that outputs are made from. When one changes they are all made again."""
    return config.outputs, config.strip.leds, config.strip.order, config.strip.fps


class Show:
    """`apply`, `adjust`, `stop` and `blackout` may be used from any thread or signal handler."""

    def __init__(
        self,
        config: Config,
        open_source: Callable[[AudioSettings], Source],
        make_outputs: Callable[[Config], Sequence[Output[Any]]] = configured_outputs,
    ) -> None:
        self.config = config
        self.loaded = config  # the last from `apply` that took effect, without adjustments
        self.blackout = False
        self.observers: list[Observer] = []
        self._open_source, self._make_outputs = open_source, make_outputs
        self._listener = Listener(config.tempo, config.audio.channel)
        self._renderer = Renderer(config)
        self._pending: deque[Config] = deque(maxlen=1)
        self._adjustments: deque[tuple[Adjustment, Config]] = deque(maxlen=1)
        self._changing = False
        self._on_trial: Config | None = None  # applied, but its outputs may yet refuse
        self._trial_ends = 0.0
        self._failure: BeatlightError | None = None
        self.stopping = False
        self._rewired = False
        self._fallback: Config | None = None  # to go back to, should a new output refuse to open

    def apply(self, config: Config) -> None:
        """New settings, from the next frame on, without losing the beat.

        If their outputs cannot work, that is logged and the old settings stay.
        """
        self._pending.append(config)
        self._changing = True

    def adjust(self, adjustment: Adjustment, loaded: Config) -> None:
        """Changes the running settings, but not their outputs, until the next `apply` holds.

        `loaded` is the `self.loaded` that the caller saw. Only the latest adjustment is sure to
        be made, so each must include those before it.
        """
        self._adjustments.append((adjustment, loaded))
        self._changing = True

    def stop(self) -> None:
        self.stopping = True

    def failing_outputs(self) -> list[str]:
        return self._fanout.failing()

    def run(self, duration_s: float = math.inf) -> None:
        """Returns when stopped or when a file ends. However it ends, the LEDs are left dark."""
        outputs = self._make_outputs(self.config)
        self._source = self._open_source(self.config.audio)
        self._fanout = Fanout(outputs, self.config.strip.fps, self._lose_reader)
        try:
            self._fanout.wait_until_tried()
            self._run_frames(duration_s)
        finally:
            self._fanout.close()
            self._source.close()
        if self._failure:
            raise self._failure

    def _lose_reader(self, error: OSError) -> None:
        if not isinstance(error, BrokenPipeError):  # which only means that `| head` has enough
            problem = f"the simulator cannot be shown ({error.strerror}); run it in a terminal"
            self._failure = BeatlightError(problem)
        self.stop()

    def _run_frames(self, duration_s: float) -> None:
        started = due = timebase.now()
        while not self.stopping and not self._source.finished and due - started < duration_s:
            if self._changing:
                self._take_changes()
            self._heed_refusal()
            period_s = 1 / self._fanout.fps
            for ahead, (moment, tick) in enumerate(self._draw(started, due, period_s)):
                # When behind, skip frames: showing them late would only add lag.
                if not ahead or timebase.now() < moment + period_s / 2:
                    self._fanout.offer(tick.frame)
                for observer in self.observers:
                    observer(tick)
                now = timebase.now()
                due = max(due + period_s, now)
                time.sleep(due - now)

    def _draw(self, started: float, due: float, period_s: float) -> list[tuple[float, Tick]]:
        """Hears what has arrived, and draws the next frames, each for its own moment."""
        beats = [beat for block in self._source.read() for beat in self._listener.hear(block)]
        now = timebase.now()
        heard, hearing = self._listener.state(now), self._listener.is_hearing(now)
        drawn = []
        for ahead in range(1 + int(DRAW_AHEAD_S / period_s)):
            moment = max(due + ahead * period_s, now)
            lit_at = moment + self._fanout.delay_s
            audio_s = self._listener.audio_s(lit_at + self.config.latency_ms / 1000)
            pixels, shown = self._renderer.render(heard, audio_s, moment - started)
            frame = Frame(np.zeros_like(pixels) if self.blackout else pixels, shown, lit_at)
            drawn.append((moment, Tick(frame, heard, [] if ahead else beats, hearing)))
        return drawn

    def _take_changes(self) -> None:
        self._changing = False
        if self._pending:
            config, working = self._pending.pop(), self._fallback or self.config
            if self._reconfigure(config):
                self._on_trial, self._trial_ends = config, timebase.now() + TRIAL_S
                self._fallback = working if _wiring(config) != _wiring(working) else None
        if self._adjustments:
            adjustment, loaded = self._adjustments.pop()
            if loaded is self.loaded:
                self._reconfigure(adjustment(self.config))
                self._fallback = self._fallback and adjustment(self._fallback)
        if self._on_trial:
            self._judge(self._on_trial)

    def _judge(self, config: Config) -> None:
        waiting = not self._fanout.all_tried() and timebase.now() < self._trial_ends
        if self._fallback and (waiting or self._fanout.refusal()):
            self._changing = True
            return
        if self.config is not config:  # adjusted meanwhile, from settings that are now replaced
            self._reconfigure(config)
        self.loaded, self._on_trial, self._fallback = config, None, None

    def _heed_refusal(self) -> None:
        """Asked on every turn, because on a slow board an output can take a while to refuse."""
        if refusal := self._fanout.refusal():
            if not self._rewired:
                raise refusal
            if self._fallback:  # else these are the old outputs, which go on trying
                log.error("the old settings stay: %s", refusal, extra=ASKED_FOR)
                self._reconfigure(self._fallback)
                self._on_trial = self._fallback = None

    def _reconfigure(self, config: Config) -> bool:
        if _wiring(config) != _wiring(self.config):
            try:
                outputs = self._make_outputs(config)
            except BeatlightError as error:
                log.error("the old settings stay: %s", error, extra=ASKED_FOR)
                return False
            self._rewired = True
            self._fanout.close()  # first: the new outputs may want the same hardware
            self._fanout = Fanout(outputs, config.strip.fps, self._lose_reader)
        if isinstance(self._source, Microphone):
            self._source.switch(config.audio)
        self._listener.retune(config.tempo, config.audio.channel)
        self._renderer.configure(config)
        self.config = config
        return True
