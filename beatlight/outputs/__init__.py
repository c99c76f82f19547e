"""Outputs take frames to LEDs. A new one is a file here and a line in the list below."""

from typing import Any

from beatlight.catalogue import catalogue
from beatlight.outputs.base import Output, OutputSettings

OUTPUTS: dict[type[OutputSettings], type[Output[Any]]] = catalogue(
    __name__,
    "terminal",
    "wired.spi",
    "wired.ws281x",
    "network.wled",
    "network.ddp",
    "dmx.sacn",
    "dmx.artnet",
    "dmx.enttec",
)
