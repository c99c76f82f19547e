"""Defines clocks, which are sent beats where lights are sent frames, and their events."""

from abc import ABC
from typing import Generic, NamedTuple, TypeVar

from beatlight.tracking.state import Section
from beatlight.wires.destination import Destination, DestinationSettings


class Status(NamedTuple):
    """Says whether there is a beat to follow, and at what tempo."""

    locked: bool
    bpm: float


class DueSection(NamedTuple):
    """Says which kind of section the music is in."""

    kind: Section


class DueBeat(NamedTuple):
    """A beat, which is sent at the moment when it falls."""

    position: int  # in the bar, from 1
    bpm: float
    meter: int = 4
    moment: float = 0.0  # by `timebase.now()`
    bar_in_phrase: int = 0  # from 0
    energy: float = 0.5  # 0 to 1


class Forecast(NamedTuple):
    """Predicts the next beat, for a clock that must prepare for it."""

    beat: DueBeat  # the next one


class DueTick(NamedTuple):
    """One of the 24 ticks in a beat that MIDI clock needs."""

    ends_bar: bool  # the next tick falls on a downbeat
    meter: int


ClockEvent = Status | DueSection | DueBeat | Forecast | DueTick
SettingsT = TypeVar("SettingsT", bound=DestinationSettings)


class Clock(Destination, ABC, Generic[SettingsT]):
    """A clock passes the beat on to another program or an instrument.

    A subclass defines only the `send_` methods that it needs.
    """

    settings: SettingsT

    def __init__(self, settings: SettingsT) -> None:
        self.settings = settings

    def takes(self, kind: type[ClockEvent]) -> bool:
        """Tells whether this clock handles this kind of event. Its thread sleeps through others."""
        return getattr(type(self), _METHODS[kind]) is not getattr(Clock, _METHODS[kind])

    def send(self, event: ClockEvent) -> None:
        """Passes the event to the `send_` method for its kind."""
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
