"""Outputs take frames to LEDs. A new one is a file here and a line in a list below."""

from typing import Any

from beatlight.catalogue import catalogue, on_demand
from beatlight.outputs.base import Output, OutputSettings
from beatlight.outputs.dmx.carriers import (
    ArtNetSettings,
    EnttecSettings,
    OpenDmxSettings,
    SacnSettings,
)
from beatlight.outputs.lamps.settings import LampSettings
from beatlight.outputs.wired.usb import AdalightSettings

OUTPUTS: dict[type[OutputSettings], type[Output[Any]]] = catalogue(
    __name__,
    "terminal",
    "wired.spi",
    "wired.ws281x",
    "network.wled",
    "network.ddp",
)
# Of these only the keys are imported, until a show has such a light.
OUTPUTS |= on_demand(f"{__name__}.wired", AdalightSettings)
OUTPUTS |= on_demand(
    f"{__name__}.dmx", SacnSettings, ArtNetSettings, EnttecSettings, OpenDmxSettings
)
OUTPUTS |= on_demand(f"{__name__}.lamps", *LampSettings.__subclasses__())
