"""The base of the outputs that send each frame as UDP packets."""

from abc import abstractmethod
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, TypeVar

from beatlight.lights import StripSettings
from beatlight.outputs.base import Frame, Output, OutputSettings
from beatlight.wires.udp import Host, Port, UdpSender


class UdpSettings(OutputSettings, frozen=True, kw_only=True):
    """A light that is sent UDP packets."""

    host: Host = "127.0.0.1"
    port: Port

    @property
    def label(self) -> str:
        return f"{super().label} to {self.host}:{self.port}"


SettingsT = TypeVar("SettingsT", bound=OutputSettings)


class UdpOutput(Output[SettingsT]):
    """Sends each frame as the packets that `packets` makes. Its settings have `host` and `port`."""

    can_be_released = True

    def __init__(self, settings: SettingsT, strip: StripSettings) -> None:
        super().__init__(settings, strip)
        address: Any = settings
        self.sender = UdpSender(address.host, address.port)

    def open(self) -> None:
        self.sender.open()

    @abstractmethod
    def packets(self, frame: Frame) -> Iterable[bytes]:
        """Returns the packets that carry a frame."""

    def send(self, frame: Frame) -> None:
        self.prepared(frame)()

    def prepared(self, frame: Frame) -> Callable[[], None]:
        # Packing several frames in a row costs a fraction of packing each after a sleep.
        return partial(self.sender.send, *self.packets(frame))

    def close(self) -> None:
        self.sender.close()
