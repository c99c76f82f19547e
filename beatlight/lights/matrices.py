"""Works out where each LED of a matrix is, from how its panels are wired."""

from collections.abc import Sequence
from typing import Annotated, Literal

import numpy as np
from msgspec import Meta

from beatlight.lights.settings import MOST_LEDS
from beatlight.lights.shapes import Points
from beatlight.settings import SettingError, Settings

MOST_PANELS = 64

Side = Annotated[int, Meta(ge=1, le=MOST_LEDS)]
Corner = Literal["top-left", "top-right", "bottom-left", "bottom-right"]
Wiring = Literal["rows", "columns"]


class Panel(Settings, frozen=True, kw_only=True):
    """One of a matrix's panels. What it leaves null is as its segment says."""

    x: Annotated[int, Meta(ge=0, lt=MOST_LEDS, description="LEDs from the matrix's left")] = 0
    y: Annotated[int, Meta(ge=0, lt=MOST_LEDS, description="LEDs from the matrix's top")] = 0
    width: Side | None = None
    height: Side | None = None
    corner: Corner | None = None
    wiring: Wiring | None = None
    serpentine: bool | None = None

    @property
    def size(self) -> tuple[int, int]:
        return self.width or 1, self.height or 1

    def points(self) -> Points:
        """Returns each LED's column and row in the whole matrix, in the order of the chain."""
        (width, height), by_columns = self.size, self.wiring == "columns"
        length = height if by_columns else width
        run, step = np.divmod(np.arange(width * height), length)
        if self.serpentine:
            step = np.where(run % 2, length - 1 - step, step)
        x, y = (run, step) if by_columns else (step, run)
        if self.corner in ("top-right", "bottom-right"):
            x = width - 1 - x
        if self.corner in ("bottom-left", "bottom-right"):
            y = height - 1 - y
        return np.column_stack([self.x + x, self.y + y]).astype(float)

    def overlaps(self, other: "Panel") -> bool:
        (width, height), (other_width, other_height) = self.size, other.size
        return -width < self.x - other.x < other_width and -height < self.y - other.y < other_height


def refuse_overlaps(panels: Sequence[Panel]) -> None:
    for index, panel in enumerate(panels):
        for number, other in enumerate(panels[:index]):
            if panel.overlaps(other):
                beside = f"{{x: {other.x + other.size[0]}, y: {other.y}}}"
                problem = f"overlaps panels[{number}]; x and y count LEDs, so beside it is {beside}"
                raise SettingError(f"panels[{index}]", problem)
