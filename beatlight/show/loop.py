"""The frame loop: hears what has arrived, draws the coming frames, and hands them out."""

import math
import sys
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

from beatlight import timebase
from beatlight.audio.delay import DelayLine
from beatlight.audio.settings import AudioSettings
from beatlight.audio.source import Source, SourceStatus
from beatlight.config import Config
from beatlight.errors import BeatlightError
from beatlight.outputs.base import Frame
from beatlight.show.fanout import Fanout, configured_outputs, wiring
from beatlight.show.listener import Listener
from beatlight.show.manual.override import Manual, Override
from beatlight.show.pacing import ATTENTIVE_BATCH_S, BATCH_S, METER_BATCH_S, Pacer
from beatlight.show.reloading import Reloader
from beatlight.show.renderer import Moment, Renderer
from beatlight.show.shaping import ControllerWatch, shaped
from beatlight.tracking import Beat, BeatState
from beatlight.wires.destination import Destination

# Python lets a busy thread run for 5 ms before one that is due to send a frame gets its turn.
THREAD_TURN_S = 0.0005


class Turn(NamedTuple):
    """One turn of the loop."""

    frames: list[Frame]  # soon to be shown
    heard: BeatState  # as the tracker has it, in seconds of audio
    beats: list[Beat]  # announced since the last turn
    hearing: bool  # audio is arriving, be it silent
    source: SourceStatus
    manual: Manual | None = None  # how a person has corrected what was heard


Observer = Callable[[Turn], None]  # called on the loop's thread, so it must never wait


class Show:
    """`stop`, `attend`, `blackout` and `override` may be used from any thread or signal handler."""

    def __init__(
        self,
        config: Config,
        open_source: Callable[[AudioSettings], Source],
        make_outputs: Callable[[Config], Sequence[Destination]] = configured_outputs,
    ) -> None:
        self.reloader = Reloader(config, self._install, lambda: self._fanout)
        self.config = config  # the running settings, in the shape that a controller gave them
        self.blackout = self.stopping = False
        self.override = Override()
        self.observers: list[Observer] = []
        self._open_source, self.make_outputs = open_source, make_outputs
        self._listener = Listener(config.tempo, config.audio.channel)
        self._controllers = ControllerWatch()
        self._delay = DelayLine()
        self._renderer = Renderer(config)
        self._attentive_until = -math.inf
        self._failure: BeatlightError | None = None

    def stop(self) -> None:
        self.stopping = True

    def attend(self, seconds: float) -> None:
        """For this long it draws less far ahead, which takes more CPU."""
        self._attentive_until = max(self._attentive_until, timebase.now() + seconds)

    def destinations(self) -> Sequence[Destination]:
        return self._fanout.destinations

    def failing_outputs(self) -> dict[str, str]:
        return self._fanout.failing()

    def run(self, duration_s: float = math.inf) -> None:
        """Returns when stopped or when a file ends. However it ends, the LEDs are left dark."""
        sys.setswitchinterval(THREAD_TURN_S)
        outputs = self.make_outputs(self.config)
        self._source = self._open_source(self.config.audio)
        self._fanout: Fanout = Fanout(outputs, self.config.strip.fps, self._lose_reader)
        try:
            self._renderer.configure(self.config, self._fanout.fps)
            self._fanout.wait_until_tried()
            self._run_turns(duration_s)
        finally:
            self._fanout.close()
            self._source.close()
        if self._failure:
            raise self._failure

    def _run_turns(self, duration_s: float) -> None:
        started = now = timebase.now()
        pacer = Pacer(now)
        while not self.stopping and not self._source.finished and now - started < duration_s:
            self.reloader.advance(now)
            if self._controllers.has_new_shape(self._fanout.destinations):
                self._install(self.reloader.running)
            moments = pacer.moments(timebase.now(), self._fanout.fps, self._batch_s(now))
            turn = self._draw(moments, started)
            self._fanout.offer(turn.frames)
            for observer in self.observers:
                observer(turn)
            time.sleep(pacer.rest_s(timebase.now()))
            now = timebase.now()

    def _batch_s(self, now: float) -> float:
        if self._renderer.shows_a_meter:
            return METER_BATCH_S
        is_attentive = now < self._attentive_until or self._renderer.awaits_a_drop
        return ATTENTIVE_BATCH_S if is_attentive else BATCH_S

    def _draw(self, moments: list[float], started: float) -> Turn:
        listener, arrived = self._listener, self._source.read()
        self._delay.follow_latency(self.config.latency_ms)
        blocks = self._delay.process(arrived, now := timebase.now())
        beats = [beat for block in blocks for beat in listener.hear(block)]
        heard_at = now - self._delay.delay_s
        heard = listener.state(heard_at)
        planned = [self._plan(heard, moment, started) for moment in moments]
        drawn = self._renderer.render_ahead(planned, self.blackout)
        frames = [
            Frame(pixels, shown, moment + self._fanout.delay_s, is_released)
            for moment, (pixels, shown, is_released) in zip(moments, drawn, strict=True)
        ]
        hearing, source = listener.is_hearing(heard_at), self._source.status()
        return Turn(frames, heard, beats, hearing, source, self.override.manual)

    def _plan(self, heard: BeatState, moment: float, started: float) -> Moment:
        sounds_at = moment + self._fanout.delay_s + self.config.latency_ms / 1000
        audio_s = self._listener.audio_s(sounds_at)
        return Moment(self.override.process(heard, audio_s, sounds_at), audio_s, moment - started)

    def _install(self, config: Config) -> None:
        config = shaped(config, self._controllers.shape)
        if wiring(config) != wiring(self.config):
            outputs = self.make_outputs(config)
            self._fanout.close()  # first: the new outputs may want the same hardware
            self._fanout = Fanout(outputs, config.strip.fps, self._lose_reader)
        self._source.switch(config.audio)
        self._listener.retune(config.tempo, config.audio.channel)
        self._renderer.configure(config, self._fanout.fps)
        self.config = config

    def _lose_reader(self, error: OSError) -> None:
        if not isinstance(error, BrokenPipeError):  # which only means that `| head` has enough
            problem = f"the simulator cannot be shown ({error.strerror}); run it in a terminal"
            self._failure = BeatlightError(problem)
        self.stop()
