"""Outputs take frames to LEDs. A new one is a file here and a line in `OUTPUTS`."""

from typing import TYPE_CHECKING, Any, Union

from beatlight.outputs.artnet import ArtNet, ArtNetSettings
from beatlight.outputs.base import Output, OutputSettings
from beatlight.outputs.ddp import Ddp, DdpSettings
from beatlight.outputs.osc import Osc, OscSettings
from beatlight.outputs.sacn import Sacn, SacnSettings
from beatlight.outputs.spi import Spi, SpiSettings
from beatlight.outputs.terminal import Terminal, TerminalSettings
from beatlight.outputs.ws281x import Ws281x, Ws281xSettings
from beatlight.strip import StripSettings

OUTPUTS: dict[type[OutputSettings], type[Output[Any]]] = {
    TerminalSettings: Terminal,
    SpiSettings: Spi,
    Ws281xSettings: Ws281x,
    DdpSettings: Ddp,
    SacnSettings: Sacn,
    ArtNetSettings: ArtNet,
    OscSettings: Osc,
}

if TYPE_CHECKING:
    AnyOutputSettings = OutputSettings
else:
    AnyOutputSettings = Union[tuple(OUTPUTS)]  # noqa: UP007 - built from the table


def make_output(settings: OutputSettings, strip: StripSettings) -> Output[Any]:
    return OUTPUTS[type(settings)](settings, strip)
