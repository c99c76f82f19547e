"""Exports the names that a plug-in may use, which later releases keep. See docs/plugins.md."""

from beatlight.clocks.base import Clock, DueBeat
from beatlight.effects.base import Effect, EffectSettings
from beatlight.effects.drawing.colours import Colours
from beatlight.errors import BeatlightError
from beatlight.outputs.base import Frame, Output, OutputSettings
from beatlight.settings import Mark
from beatlight.tracking import BeatState
from beatlight.wires.destination import DestinationSettings as ClockSettings
from beatlight.wires.udp import Host, Port

__all__ = [
    "BeatState",
    "BeatlightError",
    "Clock",
    "ClockSettings",
    "Colours",
    "DueBeat",
    "Effect",
    "EffectSettings",
    "Frame",
    "Host",
    "Mark",
    "Output",
    "OutputSettings",
    "Port",
]
