"""What a clock is."""

from abc import ABC
from typing import Generic, NamedTuple, TypeVar

from beatlight.tracking.state import Section
from beatlight.wires.destination import Destination, DestinationSettings


class Status(NamedTuple):
    locked: bool
    bpm: float


class DueSection(NamedTuple):
    kind: Section


class DueBeat(NamedTuple):
    position: int  # in the bar, from 1
    bpm: float
    meter: int = 4
    moment: float = 0.0  # by `timebase.now()`
    bar_in_phrase: int = 0  # from 0
    energy: float = 0.5  # 0 to 1


class Forecast(NamedTuple):
    beat: DueBeat  # the next one


class DueTick(NamedTuple):
    ends_bar: bool  # the next tick falls on a downbeat
    meter: int


ClockEvent = Status | DueSection | DueBeat | Forecast | DueTick
SettingsT = TypeVar("SettingsT", bound=DestinationSettings)


class Clock(Destination, ABC, Generic[SettingsT]):
    """A clock defines those of the `send_` methods that it has a use for."""

    settings: SettingsT

    def __init__(self, settings: SettingsT) -> None:
        self.settings = settings

    def takes(self, kind: type[ClockEvent]) -> bool:
        """Its thread is woken for nothing else."""
        return getattr(type(self), _METHODS[kind]) is not getattr(Clock, _METHODS[kind])

    def send(self, event: ClockEvent) -> None:
        getattr(self, _METHODS[type(event)])(event)

    def send_status(self, status: Status) -> None:
        """Called when the lock changes, and once a second."""

    def send_section(self, section: DueSection) -> None:
        """Called when the section changes, and after each status."""

    def send_beat(self, beat: DueBeat) -> None:
        """Called at the moment of each beat."""

    def send_forecast(self, forecast: Forecast) -> None:
        """Called between two beats, once the tracker has learnt from the first of them."""

    def send_tick(self, tick: DueTick) -> None:
        """Called 24 times a beat from the first lock on, and at the last tempo between locks."""


_METHODS: dict[type[ClockEvent], str] = {
    Status: "send_status",
    DueSection: "send_section",
    DueBeat: "send_beat",
    Forecast: "send_forecast",
    DueTick: "send_tick",
}
