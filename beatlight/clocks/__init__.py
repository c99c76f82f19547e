"""Clocks pass the beat itself on. A new one is a file here and a line in the list below."""

from typing import Any

from beatlight.catalogue import catalogue
from beatlight.clocks.base import Clock
from beatlight.wires.destination import DestinationSettings

CLOCKS: dict[type[DestinationSettings], type[Clock[Any]]] = catalogue(
    __name__,
    "osc",
    "midi",
    "link",
    "os2l",
)
