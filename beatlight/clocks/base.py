"""What a clock is."""

from abc import ABC, abstractmethod
from typing import Generic, NamedTuple, TypeVar

from beatlight.outputs.base import Destination, DestinationSettings


class Status(NamedTuple):
    locked: bool
    bpm: float


class DueBeat(NamedTuple):
    position: int  # in the bar, from 1
    bpm: float


SettingsT = TypeVar("SettingsT", bound=DestinationSettings)


class Clock(Destination, ABC, Generic[SettingsT]):
    settings: SettingsT

    def __init__(self, settings: SettingsT) -> None:
        self.settings = settings

    def send_status(self, status: Status) -> None:
        """Called when the lock changes, and once a second."""

    @abstractmethod
    def send_beat(self, beat: DueBeat) -> None:
        """Called at the moment of each beat."""
