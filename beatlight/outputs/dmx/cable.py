"""What the two kinds of USB adapter share."""

import os
from collections.abc import Hashable
from typing import TypeVar

from beatlight.errors import printable
from beatlight.lights import StripSettings
from beatlight.outputs.base import Frame, Output
from beatlight.outputs.dmx.desk import Desk
from beatlight.outputs.dmx.fixtures import UNIVERSE_CHANNELS
from beatlight.outputs.dmx.settings import DmxSettings
from beatlight.wires.devices import DevicePath


class CableSettings(DmxSettings, frozen=True, kw_only=True):
    """A light on the one universe of a USB adapter."""

    device: DevicePath = "/dev/ttyUSB0"

    @property
    def label(self) -> str:
        return f"{super().label} on {printable(self.device)}"

    @property
    def receiver(self) -> Hashable:
        return type(self), os.path.normpath(self.device)

    def why_it_does_not_fit(self, strip: StripSettings) -> str:
        if len(self.shared_packets(strip)) > 1:
            room = (UNIVERSE_CHANNELS + 1 - self.start_channel) // strip.channels
            return f"has room for {room} LEDs in its one universe; set its leds to that or less"
        return super().why_it_does_not_fit(strip)


SettingsT = TypeVar("SettingsT", bound=CableSettings)


class CableOutput(Output[SettingsT]):
    """Sends one universe through a serial port."""

    def __init__(self, settings: SettingsT, strip: StripSettings) -> None:
        super().__init__(settings, strip)
        self._desk = Desk(lamp_channels=0)

    def levels(self, frame: Frame) -> bytes:
        [(_, levels)] = self._desk.levels(frame, self.settings)
        return levels
