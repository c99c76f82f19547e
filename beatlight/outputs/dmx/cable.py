"""What the two kinds of USB adapter share."""

from typing import TypeVar

from beatlight.lights import StripSettings
from beatlight.outputs.base import Frame, Output
from beatlight.outputs.dmx.carriers import CableSettings
from beatlight.outputs.dmx.desk import Desk, WithDesk

SettingsT = TypeVar("SettingsT", bound=CableSettings)


class CableOutput(WithDesk, Output[SettingsT]):
    """Sends one universe through a serial port."""

    def __init__(self, settings: SettingsT, strip: StripSettings) -> None:
        super().__init__(settings, strip)
        self._desk = Desk(lamp_channels=0)

    def levels(self, frame: Frame) -> bytes:
        """Returns the frame's channels, from 1 to the last that is used."""
        [(_, levels)] = self._desk.levels(frame, self.settings)
        return levels
