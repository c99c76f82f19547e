"""Outputs take frames to LEDs. A new one is a file here and a line in the list below."""

from typing import Any

from beatlight.catalogue import catalogue
from beatlight.outputs.base import Output, OutputSettings
from beatlight.outputs.lamps.settings import LampSettings

OUTPUTS: dict[type[OutputSettings], type[Output[Any]]] = catalogue(
    __name__,
    "terminal",
    "wired.spi",
    "wired.ws281x",
    "wired.adalight",
    "network.wled",
    "network.ddp",
    "dmx.sacn",
    "dmx.artnet",
    "dmx.enttec",
    "dmx.opendmx",
)
# A lamp's module is named after its type, and is imported only if such a lamp is used.
_lamps: dict[Any, Any] = {
    kind: f"{__name__}.lamps.{kind.__struct_config__.tag}" for kind in LampSettings.__subclasses__()
}
OUTPUTS.update(_lamps)
