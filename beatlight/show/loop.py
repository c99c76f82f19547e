"""Runs the frame loop, which hears what has arrived, draws the next frames, and hands them out."""

import math
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from beatlight import timebase
from beatlight.audio.delay import DelayLine
from beatlight.audio.settings import AudioSettings
from beatlight.audio.source import Source, SourceStatus
from beatlight.config import Config
from beatlight.config.room import clocks_and_screens, lights_of
from beatlight.errors import BeatlightError
from beatlight.outputs.base import OutputSettings
from beatlight.show import pacing
from beatlight.show.doorbell import Doorbell
from beatlight.show.fanout import Fanout, Making, RoomFrame, make_destination
from beatlight.show.fitting import Fitted
from beatlight.show.listener import Listener
from beatlight.show.manual.override import Manual, Override
from beatlight.show.painter import Signal
from beatlight.show.reloading import Reloader
from beatlight.show.renderer import Moment, Renderer
from beatlight.show.workers import Worker
from beatlight.tracking import Beat, BeatState

# Python lets a busy thread run for 5 ms before one that is due to send a frame gets its turn.
THREAD_TURN_S = 0.0005
# New settings are installed while the loop rests, but not this close to its next turn. A wait that
# can be woken is also too coarse on Windows to time that turn by.
INSTALLING_S = 0.02


class Turn(NamedTuple):
    """What one turn of the loop heard and drew. Each observer is given it."""

    frames: list[RoomFrame]  # soon to be shown
    heard: BeatState  # as the tracker has it, in seconds of audio
    beats: list[Beat]  # announced since the last turn
    hearing: bool  # audio is arriving, be it silent
    source: SourceStatus
    manual: Manual | None = None  # how a person has corrected what was heard
    lights: Sequence[Fitted] = ()  # that the frames were drawn for


Observer = Callable[[Turn], None]  # called on the loop's thread, so it must never wait


class Show:
    """Runs the frame loop, which joins the sound, the tracker and the lights to the wall clock.

    `stop`, `attend`, `signal`, `blackout` and `override` may be used from any thread.
    """

    def __init__(
        self,
        config: Config,
        open_source: Callable[[AudioSettings], Source],
        make: Making = make_destination,
    ) -> None:
        self._bell = Doorbell()
        self.reloader = Reloader(config, self._install, self._bell.ring)
        self.config = config  # the running settings
        self.blackout = self.stopping = False
        self.has_controls = True  # keys or a page, whose changes must show soon
        self.override = Override()
        self.fanout = Fanout(make)
        self.observers: list[Observer] = []
        self.more_screens: Callable[[Config], Sequence[OutputSettings]] = lambda _: ()
        self._open_source = open_source
        self._listener = Listener(config.tempo, config.audio.channel)
        self._delay, self._rates = DelayLine(), pacing.Rates()
        self._renderer = Renderer(config, ())
        self._attentive_until = -math.inf
        self._is_beat_steady = False
        self._asked_signals: tuple[Mapping[str, Signal], float] = {}, 0
        self._signals: Mapping[str, Signal] = {}

    def stop(self) -> None:
        self.stopping = True
        self._bell.ring()

    def attend(self, seconds: float) -> None:
        """Draws less far ahead for this long, so that changes show sooner, at more CPU."""
        self._attentive_until = max(self._attentive_until, timebase.now() + seconds)

    def signal(self, signals: Mapping[str, Signal], seconds: float) -> None:
        """Has these lights, by name, show a signal in place of their effect. It ends any other."""
        self._asked_signals = signals, timebase.now() + seconds

    @property
    def signals(self) -> Mapping[str, Signal]:
        """The signals that lights are showing now in place of their effect, by their names."""
        signals, until = self._asked_signals
        return signals if timebase.now() < until else {}

    def run(self, duration_s: float = math.inf) -> None:
        """Plays until it is stopped or a file ends. However it ends, the LEDs are left dark."""
        sys.setswitchinterval(THREAD_TURN_S)
        first = self.config
        self._source = self._open_source(self.config.audio)
        try:
            self._arrange(self.config)
            self.fanout.wait_until_tried()
            self._follow_changes()
            self._run_turns(duration_s, first)
        finally:
            self.fanout.close()
            self._source.close()

    def _run_turns(self, duration_s: float, first: Config) -> None:
        """Draws, hands out and rests in turn. It raises if none of the `first` lights can open."""
        started = timebase.now()
        pacer = pacing.Pacer(started)
        while not (self.stopping or self._source.finished):
            now, fanout = timebase.now(), self.fanout
            if now - started >= duration_s or self._is_unread():
                return
            refusal = fanout.refusal_of_all() if self.config is first else None
            if refusal:
                raise refusal
            # Moments are when the light shows. The slowest light's frames are needed first.
            least_s, most_s, rates = min(fanout.delays_s), max(fanout.delays_s), fanout.rates
            moments = pacer.moments(now + least_s, max(rates), self._batch_s(now))
            turn = self._draw(self._rates.merged(moments, rates), started)
            fanout.offer(turn.frames)
            for observer in self.observers:
                observer(turn)
            now = timebase.now()
            next_turn = now + pacer.rest_s(now + least_s) - (most_s - least_s)
            self._rest(until=min(next_turn, started + duration_s))

    def _rest(self, until: float) -> None:
        """Sleeps. Changes are installed meanwhile, when the time that they take delays no frame."""
        self._follow_changes()
        while not self.stopping and self._bell.wait(until - INSTALLING_S - timebase.now()):
            self._follow_changes()
        if not self.stopping:
            time.sleep(max(until - timebase.now(), 0))

    def _follow_changes(self) -> None:
        """Installs new settings, and follows a device's new shape or a new signal."""
        self.reloader.advance(timebase.now())
        if self.fanout.refit() or self.signals != self._signals:
            self._configure_renderer()

    def _batch_s(self, now: float) -> float:
        """Returns how many seconds to draw in this turn. More takes less CPU, and answers later."""
        renderer = self._renderer
        if renderer.shows_a_meter:
            return pacing.METER_BATCH_S
        if now < self._attentive_until or renderer.awaits_a_drop:
            return pacing.ATTENTIVE_BATCH_S
        can_be_steered = self.has_controls or self.config.mqtt
        if self._is_beat_steady and not (can_be_steered or renderer.follows_the_level):
            return pacing.STEADY_BATCH_S
        return pacing.BATCH_S

    def _draw(self, moments: list[tuple[float, set[float]]], started: float) -> Turn:
        """Hears the audio that has arrived, and draws a frame for each of these moments."""
        listener, arrived = self._listener, self._source.read()
        self._delay.follow_latency(self.config.latency_ms)
        now = timebase.now()
        blocks = self._delay.process(arrived, now)
        beats = [beat for block in blocks for beat in listener.hear(block)]
        heard_at = now - self._delay.delay_s
        heard = listener.state(heard_at)
        self._is_beat_steady = heard.locked and heard.confidence >= pacing.STEADY_CONFIDENCE
        planned = [self._plan(heard, due, rates, started) for due, rates in moments]
        drawn = self._renderer.render_ahead(planned, self.blackout)
        frames = [RoomFrame(each, *moment) for each, moment in zip(drawn, moments, strict=True)]
        hearing, source = listener.is_hearing(heard_at), self._source.status()
        return Turn(frames, heard, beats, hearing, source, self.override.manual, self.fanout.fitted)

    def _plan(self, heard: BeatState, due: float, rates: set[float], started: float) -> Moment:
        """Works out what to draw for the moment `due`, with the latency and any correction."""
        sounds_at = due + self.config.latency_ms / 1000
        audio_s = self._listener.audio_s(sounds_at)
        return Moment(
            self.override.process(heard, audio_s, sounds_at), audio_s, due - started, rates
        )

    def _install(self, config: Config) -> list[Worker[Any]]:
        """Puts new settings to use, for the sound too. Returns the workers that are new."""
        new = self._arrange(config)
        self._source.switch(config.audio)
        self._listener.retune(config.tempo, config.audio.channel)
        return new

    def _arrange(self, config: Config) -> list[Worker[Any]]:
        """Runs the lights and clocks of these settings. Returns the workers that are new."""
        others = (*clocks_and_screens(config), *self.more_screens(config))
        new = self.fanout.arrange(lights_of(config), others, config.strip)
        self.config = config
        self._configure_renderer()
        return new

    def _configure_renderer(self) -> None:
        self._signals = self.signals
        lights = [each.light for each in self.fanout.fitted]
        # With no light at all, the page still shows the bare strip.
        self._renderer.configure(self.config, lights or None, self._signals)

    def _is_unread(self) -> bool:
        """Tells whether the only output was a simulator whose reader has gone."""
        error = self.fanout.lost_reader()
        if error and not isinstance(error, BrokenPipeError):  # which means that `| head` has enough
            problem = f"the simulator cannot be shown ({error.strerror}); run it in a terminal"
            raise BeatlightError(problem)
        return error is not None
