"""How one chain of LEDs is folded into segments."""

from collections.abc import Sequence
from typing import Annotated, NamedTuple

import numpy as np
from msgspec import Meta
from numpy.typing import NDArray

from beatlight.settings import SettingError, Settings
from beatlight.strip.settings import MOST_LEDS, StripSettings

MOST_SEGMENTS = 64


class Segment(Settings, frozen=True, kw_only=True):
    start: Annotated[
        Annotated[int, Meta(ge=0, lt=MOST_LEDS)] | None,
        Meta(description="Its first LED, from 0; null follows on from the segment before"),
    ] = None
    leds: Annotated[
        Annotated[int, Meta(ge=1, le=MOST_LEDS)] | None,
        Meta(description="Its length; null is all the rest"),
    ] = None
    reverse: Annotated[bool, Meta(description="Start from its far end")] = False
    mirror: Annotated[bool, Meta(description="Start from its middle, towards both ends")] = False


class Run(NamedTuple):
    """A segment with nothing left open."""

    start: int
    leds: int
    reverse: bool
    mirror: bool

    def places(self) -> NDArray[np.intp]:
        """Which LED of an effect each of its own shows."""
        places = np.arange(self.leds)
        if self.mirror:
            places = np.abs(2 * places - (self.leds - 1)) // 2
        return places.max() - places if self.reverse else places


def lay_out(segments: Sequence[Segment], strip: StripSettings) -> list[Run]:
    """With no segments the whole strip is one. Raises `SettingError` if they do not fit."""
    runs: list[Run] = []
    end = 0
    for index, segment in enumerate(segments or [Segment()]):
        start = end if segment.start is None else segment.start
        end = start + (segment.leds or max(strip.leds - start, 1))
        if end > strip.leds:
            problem = f"reaches past the strip's {strip.leds} LEDs; shorten it or raise strip.leds"
            raise SettingError(f"segments[{index}]", problem)
        for other, run in enumerate(runs):
            if start < run.start + run.leds and run.start < end:
                last = run.start + run.leds - 1
                problem = (
                    f"overlaps segments[{other}], which has LEDs {run.start} to {last}; "
                    "move or shorten one"
                )
                raise SettingError(f"segments[{index}]", problem)
        runs.append(Run(start, end - start, segment.reverse, segment.mirror or strip.mirror))
    return runs
