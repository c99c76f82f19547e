"""Keeps a worker for each light, screen and clock, and hands each its share of what is drawn."""

import math
import time
from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from typing import Any, NamedTuple

from msgspec import structs

from beatlight.clocks import CLOCKS
from beatlight.clocks.base import Clock, DueTick
from beatlight.clocks.scheduler import Scheduler
from beatlight.config.room import Light, with_each_chain_once
from beatlight.errors import BeatlightError
from beatlight.lights import StripSettings, dark_pixels
from beatlight.outputs import OUTPUTS
from beatlight.outputs.base import Frame, Output, OutputSettings
from beatlight.show.fitting import Fitted, Fitter
from beatlight.show.renderer import Drawn
from beatlight.show.sharing import SharedFrames, groups_of
from beatlight.show.workers import HANDOVER_S, ClockWorker, OutputWorker, Worker
from beatlight.wires.destination import Destination, DestinationSettings

# Hardware opens at once. A host name may take long to resolve, and is not waited for.
OPENING_S = 0.3

# Returns None for a light that is only simulated.
Making = Callable[[DestinationSettings, StripSettings], Destination | None]
Wired = tuple[DestinationSettings, StripSettings]


class RoomFrame(NamedTuple):
    """The room at one moment."""

    drawn: Drawn
    due: float  # `timebase.now()` when it should show
    rates: Collection[float]  # of the lights that get a frame then


def make_destination(settings: DestinationSettings, strip: StripSettings) -> Destination:
    """Makes the output or the clock that these settings are for, without opening it."""
    if isinstance(settings, OutputSettings):
        return OUTPUTS[type(settings)](settings, strip)
    return CLOCKS[type(settings)](settings)


def _own_values(settings: DestinationSettings) -> list[Hashable]:
    """Returns the values of the keys that a light's type adds to those that every light has."""
    values = structs.asdict(settings)
    return [it for key, it in values.items() if key not in OutputSettings.__struct_fields__]


def _wiring(settings: DestinationSettings, strip: StripSettings) -> Hashable:
    """Returns what a destination is opened with. Any other key can change while it stays open."""
    if not isinstance(settings, OutputSettings):
        return settings
    own = _own_values(settings)
    if not settings.takes_any_length:
        own += [settings.led_count or strip.leds - settings.start, strip.order]
    return type(settings), *own


def _device(worker: Worker[Any]) -> Hashable:
    """Returns what a worker reaches. Two universes of one DMX node are two devices."""
    settings = worker.destination.settings
    if settings.label == settings.__struct_config__.tag:  # so any key may say where, as a pin does
        return type(settings), *_own_values(settings)
    return type(settings), settings.label, getattr(settings, "universe", None)


def _keys(wired: Sequence[Wired]) -> Iterator[Hashable]:
    """Yields a key for each destination, which stays the same while it need not be reopened."""
    seen: Counter[Hashable] = Counter()
    for settings, strip in wired:
        wiring = _wiring(settings, strip)
        seen[wiring] += 1
        yield wiring, seen[wiring]


class Fanout:
    """Holds the workers, and hands each its frames or beats.

    Only the frame loop changes it. Any thread may ask it what is failing.
    """

    def __init__(self, make: Making = make_destination, settings_path: str = "") -> None:
        self.make, self.settings_path = make, settings_path
        self.fitted: list[Fitted] = []  # the lights as their devices have shaped them
        self._lights: Sequence[tuple[Light, OutputWorker | None]] = ()
        self._outputs: Sequence[Output[Any] | None] = ()  # each light's own, to fit it by
        self._groups: Sequence[Sequence[int]] = ()  # the lights that each worker sends, by number
        self._shared: dict[int, SharedFrames] = {}  # by the first light of a group of several
        self._screens: list[OutputWorker] = []
        self._clocks: list[ClockWorker] = []
        self._workers: dict[Hashable, Worker[Any]] = {}
        self._leaving: list[Worker[Any]] = []
        self._scheduler, self._fitter = Scheduler(), Fitter()
        self._usual_fps = StripSettings().fps
        self._screen_due: dict[OutputWorker, float] = {}

    @property
    def rates(self) -> set[float]:
        """The frame rates in use. Clocks and screens go by the fastest."""
        return {each.light.chain.strip.fps for each in self.fitted} or {self._usual_fps}

    @property
    def delays_s(self) -> list[float]:
        """How far ahead each light needs its frames."""
        delays_s = [
            each.delay_s + (worker.output.lead_s if worker else 0)
            for each, (_, worker) in zip(self.fitted, self._lights, strict=True)
        ]
        return delays_s + [0] * bool(self._clocks or not self.fitted)

    def arrange(
        self,
        lights: Sequence[Light],
        others: Sequence[DestinationSettings] = (),
        strip: StripSettings | None = None,
    ) -> list[Worker[Any]]:
        """Runs these lights, and these clocks and screens. Returns the workers that are new.

        Only what has changed is closed or opened. If something cannot be made, it raises
        `BeatlightError` and changes nothing.
        """
        strip = strip or StripSettings()
        wired: list[Wired] = [(light.output, light.chain.strip) for light in lights]
        wired += [(settings, StripSettings()) for settings in others]
        keys = list(_keys(wired))
        own = [
            self._workers.get(key) or self._worker(*it) for key, it in zip(keys, wired, strict=True)
        ]
        self._groups = groups_of(lights)
        senders = {number: group[0] for group in self._groups for number in group}
        # The worker of a light that travels in another's packets is never started.
        made = [it if senders.get(n, n) == n else None for n, it in enumerate(own)]
        new = [worker for worker in made if worker and worker not in self._workers.values()]
        workers = [it if isinstance(it, OutputWorker) else None for it in own[: len(lights)]]
        self._outputs = [worker.output if worker else None for worker in workers]
        self._lights = [(light, workers[senders[number]]) for number, light in enumerate(lights)]
        for light, worker in zip(lights, workers, strict=True):
            if worker:
                worker.name = light.name
        self._screens = [it for it in made[len(lights) :] if isinstance(it, OutputWorker)]
        self._screen_due = dict.fromkeys(self._screens, -math.inf)
        self._clocks = [it for it in made if isinstance(it, ClockWorker)]
        self._scheduler.count_ticks(any(it.clock.takes(DueTick) for it in self._clocks))
        self._replace([it for it in self._workers.values() if it not in made], new)
        self._workers = {key: worker for key, worker in zip(keys, made, strict=True) if worker}
        self._usual_fps = strip.fps
        self.refit()
        return new

    def refit(self) -> bool:
        """Follows what the devices have said of themselves. Tells whether a light has changed."""
        lights = [light for light, _ in self._lights]
        fitted = self._fitter.fit(list(zip(lights, self._outputs, strict=True)))
        is_changed, self.fitted = fitted != self.fitted, fitted
        if is_changed:
            groups = (group for group in self._groups if len(group) > 1)
            earlier = self._shared.values()
            self._shared = {it[0]: SharedFrames([fitted[n] for n in it], earlier) for it in groups}
        return is_changed

    def wait_until_tried(self, timeout_s: float = OPENING_S) -> None:
        """Waits until every worker has tried to open its device once, or the time is up."""
        deadline = time.monotonic() + timeout_s
        for worker in self._workers.values():
            worker.tried.wait(max(deadline - time.monotonic(), 0))

    def refusal_of_all(self) -> BeatlightError | None:
        """Returns why nothing can be shown, if every light (or else every clock) needs a person."""
        workers: Sequence[Worker[Any] | None] = self._clocks
        if self._lights:
            workers = [worker for _, worker in self._lights]
        refusals = [worker.refusal if worker else None for worker in workers]
        return refusals[0] if refusals and all(refusals) else None

    def lost_reader(self) -> OSError | None:
        """Returns how the only destination lost its reader for good, if it has."""
        return next(iter(self._workers.values())).lost_reader if len(self._workers) == 1 else None

    def clock_names(self) -> list[str]:
        return [worker.name for worker in self._clocks]

    def failing(self) -> dict[str, str]:
        """Returns what is wrong with each light and clock that does not work, by its name."""
        problems = {light.name: worker.problem for light, worker in self._lights if worker}
        problems |= {worker.name: worker.problem for worker in self._workers.values()}
        return {name: problem for name, problem in problems.items() if problem}

    def offer(self, frames: Sequence[RoomFrame]) -> None:
        """Hands the coming frames to the lights, and their beats to the clocks. It never waits."""
        for first in (group[0] for group in self._groups):
            (light, delay_s), (_, worker) = self.fitted[first], self._lights[first]
            shared = self._shared.get(first)
            if worker and shared:
                own = [shared.frame(it.drawn, it.due) for it in frames if shared.fps in it.rates]
                worker.offer_frames(own, shared.delay_s)
            elif worker:
                worker.offer_frames(self._frames_of(light, worker.output, frames), delay_s)
        if self._screens or self._clocks:
            fps = max(self.rates)
            frames = [frame for frame in frames if fps in frame.rates]
            for screen in self._screens:
                screen.offer_frames(list(self._frames_for_screen(screen, frames)), 0)
            events = [
                event
                for frame in (frames if self._clocks else ())
                for event in self._scheduler.process(frame.drawn.state, frame.due, 1 / fps)
            ]
            for clock in self._clocks:
                clock.offer_events(events)

    def close(self) -> None:
        """Leaves every strip dark, and every smart lamp as it was."""
        for worker in self._workers.values():
            worker.stop()
        start = time.monotonic() + HANDOVER_S * bool(self._still_leaving())
        for worker in (*self._leaving, *self._workers.values()):
            worker.join(start + worker.destination.closing_s)

    def _worker(self, settings: DestinationSettings, strip: StripSettings) -> Worker[Any] | None:
        """Makes a worker that is not yet started, or None for a light that is only simulated."""
        destination = self.make(settings, strip)
        if destination is None:
            return None
        destination.settings_path = self.settings_path
        if isinstance(destination, Clock):
            return ClockWorker(destination)
        assert isinstance(destination, Output)
        return OutputWorker(destination)

    def _replace(self, old: list[Worker[Any]], new: list[Worker[Any]]) -> None:
        """Stops the old workers and starts the new.

        A light that is only opened anew stays lit, since going dark between would be a flash.
        """
        successors = {_device(it): it for it in new if isinstance(it, OutputWorker)}
        for worker in old:
            successor = successors.pop(_device(worker), None)
            if successor and isinstance(worker, OutputWorker):
                worker.hand_over(successor)
            worker.stop()
        self._leaving = self._still_leaving() + old
        for worker in new:
            worker.start(after=self._leaving)

    def _still_leaving(self) -> list[Worker[Any]]:
        """Returns the workers that were told to stop and have not yet ended."""
        return [worker for worker in self._leaving if not worker.join(0)]

    def _frames_of(
        self, light: Light, output: Output[Any], frames: Sequence[RoomFrame]
    ) -> list[Frame]:
        """Returns one light's part of those frames of the room that fall on its own rate."""
        name, leds, fps = light.name, light.range, light.chain.strip.fps
        shows_shape = output.shows_room and light.leds == light.chain.strip.leds
        return [
            Frame(
                drawn.pixels[name][leds],
                drawn.state,
                due,
                name in drawn.released,
                [(light.hanging, drawn.pixels[name])] if shows_shape else (),
            )
            for drawn, due, rates in frames
            if fps in rates
        ]

    def _frames_for_screen(
        self, screen: OutputWorker, frames: Sequence[RoomFrame]
    ) -> Iterator[Frame]:
        """Yields a screen's frames, with each chain once however many lights take part of it."""
        lights = [each.light for each in self.fitted] if screen.output.shows_room else []
        shown = with_each_chain_once(lights)
        for drawn, due, _ in frames:
            if due >= self._screen_due[screen]:
                self._screen_due[screen] = due + 1 / screen.output.wanted_fps - 1e-6
                room = [(light.hanging, drawn.pixels[light.name]) for light in shown]
                first = room[0][1] if room else dark_pixels(screen.output.strip)
                yield Frame(first, drawn.state, due, room=room)
