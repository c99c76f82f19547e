"""The base of the outputs that send each frame as UDP packets."""

from abc import abstractmethod
from collections.abc import Callable, Iterable
from functools import partial
from typing import TypeVar

from beatlight.lights import StripSettings
from beatlight.outputs.base import Frame, Output, OutputSettings
from beatlight.wires.udp import Host, Port, UdpSender


class UdpSettings(OutputSettings, frozen=True, kw_only=True):
    host: Host = "127.0.0.1"
    port: Port


SettingsT = TypeVar("SettingsT", bound=UdpSettings)


class UdpOutput(Output[SettingsT]):
    can_be_released = True

    def __init__(self, settings: SettingsT, strip: StripSettings) -> None:
        super().__init__(settings, strip)
        self.sender = UdpSender(settings.host, settings.port)

    def __str__(self) -> str:
        return f"{super().__str__()} to {self.sender}"

    def open(self) -> None:
        self.sender.open()

    @abstractmethod
    def packets(self, frame: Frame) -> Iterable[bytes]: ...

    def send(self, frame: Frame) -> None:
        self.prepared(frame)()

    def prepared(self, frame: Frame) -> Callable[[], None]:
        # Packing several frames in a row costs a fraction of packing each after a sleep.
        return partial(self.sender.send, *self.packets(frame))

    def close(self) -> None:
        self.sender.close()
