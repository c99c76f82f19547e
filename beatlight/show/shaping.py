"""Lets WLED controllers decide the strip's shape, where the settings leave it open."""

import logging
from collections.abc import Sequence

from msgspec import structs

from beatlight.config import Config
from beatlight.effects.arranging.layout import SegmentSettings
from beatlight.lights.power import DARK_LED_MA
from beatlight.outputs.base import OutputSettings
from beatlight.outputs.network.wled import Wled, WledSettings
from beatlight.outputs.network.wled_api import Size
from beatlight.outputs.terminal import TerminalSettings
from beatlight.wires.destination import Destination, DestinationSettings

# Under this many times what the dark strip draws, a current limit leaves next to no light.
LEAST_HEADROOM = 1.25

log = logging.getLogger(__name__)


def _suits_any_length(output: DestinationSettings) -> bool:
    if not isinstance(output, OutputSettings):
        return True
    is_whole = output.start == 0 and output.leds is None
    return is_whole and isinstance(output, WledSettings | TerminalSettings)


def is_shaped_by_controllers(config: Config) -> bool:
    has_wled = any(isinstance(output, WledSettings) for output in config.outputs)
    return has_wled and not config.segments and all(map(_suits_any_length, config.outputs))


def _is_rewired(segment: SegmentSettings) -> bool:
    is_plain = (segment.corner, segment.wiring, segment.serpentine) == ("top-left", "rows", False)
    return not is_plain or bool(segment.panels or segment.map)


def shaped(config: Config, shape: Size | None) -> Config:
    if shape and shape.rows > 1 and any(map(_is_rewired, config.segments)):
        log.warning(
            "the controller knows how its matrix is wired, and wiring it twice scrambles it; "
            "give the segment only a width and a height"
        )
    if shape is None or not is_shaped_by_controllers(config):
        return config
    limit_ma, dark_ma = config.strip.max_current_ma, shape.leds * DARK_LED_MA
    if limit_ma != "off" and limit_ma < LEAST_HEADROOM * dark_ma:
        message = "%d LEDs draw %g mA when dark, so that is allowed on top of strip.max_current_ma"
        log.warning(message + "; set it to what the supply gives", shape.leds, dark_ma)
        limit_ma += dark_ma
    # The controller knows its own wiring, and takes a matrix as plain rows from the top left.
    matrix = SegmentSettings(width=shape.leds // shape.rows, height=shape.rows)
    return structs.replace(
        config,
        strip=structs.replace(config.strip, leds=shape.leds, max_current_ma=limit_ma),
        segments=(matrix,) if shape.rows > 1 else (),
    )


class ControllerWatch:
    """Keeps the longest controller's shape, and logs each of their warnings once."""

    def __init__(self) -> None:
        self.shape: Size | None = None
        self._told: set[str] = set()

    def has_new_shape(self, destinations: Sequence[Destination]) -> bool:
        wleds = [each for each in destinations if isinstance(each, Wled)]
        known = [(wled, controller) for wled in wleds if (controller := wled.controller)]
        for wled, controller in known:
            for warning in controller.warnings:
                if (line := f"{wled} {warning}") not in self._told:
                    self._told.add(line)
                    log.warning("%s", line)
        shapes = [controller.size for _, controller in known]
        if self.shape and len(known) < len(wleds):  # the longest may be the one that is opening
            shapes.append(self.shape)
        before, self.shape = self.shape, max(shapes, default=None)
        return self.shape != before
