"""Divides one chain of LEDs into segments: strips, rings, matrices and maps."""

from collections.abc import Sequence
from typing import Annotated, NamedTuple

import numpy as np
from msgspec import Meta, structs
from numpy.typing import NDArray

from beatlight.lights.matrices import MOST_PANELS, Corner, Panel, Side, Wiring, refuse_overlaps
from beatlight.lights.settings import MOST_LEDS, StripSettings
from beatlight.lights.shapes import Line, Points, Ring, Shape, lamps_at, ring_points, shape_of
from beatlight.settings import Mark, SettingError, Settings

MOST_SEGMENTS = 64
UNUSED = -1  # the pick of an LED that shows nothing
# The keys that a panel takes from its segment, with their defaults.
PANEL_KEYS = {
    "width": None,
    "height": None,
    "corner": "top-left",
    "wiring": "rows",
    "serpentine": False,
}


class ShapeKeys(Settings, frozen=True, kw_only=True):
    """The keys that make a segment or a light a matrix, a ring or a map."""

    width: Annotated[
        Side | None, Meta(description="LEDs across a matrix, or each panel"), Mark.LIVE
    ] = None
    height: Annotated[
        Side | None, Meta(description="LEDs down a matrix, or each panel"), Mark.LIVE
    ] = None
    corner: Annotated[Corner, Meta(description="Where its first LED is")] = "top-left"
    wiring: Annotated[Wiring, Meta(description="Which way the chain runs from there")] = "rows"
    serpentine: Annotated[bool, Meta(description="Every second row or column runs back")] = False
    panels: Annotated[tuple[Panel, ...], Meta(max_length=MOST_PANELS)] = ()
    ring: Annotated[bool, Meta(description="It is a circle, clockwise from its foot")] = False
    map: Annotated[
        Annotated[str, Meta(min_length=1, max_length=4096, title="a file's name")] | None,
        Meta(description="A file of positions, from Pixelblaze or WLED"),
    ] = None
    # What the map's file said, as bytes: unlike an array, they compare and hash as settings must.
    map_points: Annotated[bytes, Mark.DERIVED] = b""

    def __post_init__(self) -> None:
        given = [key for key, usual in PANEL_KEYS.items() if getattr(self, key) != usual]
        given += ["panels"] * bool(self.panels)
        not_for_a_ring = given + ["map"] * bool(self.map)
        if self.ring and not_for_a_ring:
            raise SettingError(not_for_a_ring[0], "does not go with a ring; keep only one of them")
        not_for_a_map = [key for key in given if key != "width"]
        if self.map and not_for_a_map:
            raise SettingError(not_for_a_map[0], "does not go with a map; keep only one of them")
        if given and not self.map:
            self._check_matrix(given[0])

    def refuse_other_length(self, leds: int | None) -> None:
        """Raises `SettingError` if the shape has a length, and `leds` is another."""
        own = self.shaped_leds()
        if own and leds not in (None, own):
            raise SettingError("leds", f"its shape has {own} LEDs; leave leds out")

    def _check_matrix(self, blamed: str) -> None:
        """Raises `SettingError` if a matrix lacks a side, is too large, or overlaps itself."""
        if not all(panel.width and panel.height for panel in self._panels()):
            raise SettingError(blamed, "a matrix needs a width and a height; give it both")
        leds = self.shaped_leds()
        if leds > MOST_LEDS:
            raise SettingError(blamed, f"that makes {leds} LEDs; use up to {MOST_LEDS}")
        refuse_overlaps(self._panels())

    def _panels(self) -> list[Panel]:
        """Returns the matrix's panels, each with the segment's keys for those that it lacks."""
        return [
            structs.replace(
                panel,
                **{key: getattr(self, key) for key in PANEL_KEYS if getattr(panel, key) is None},
            )
            for panel in self.panels or [Panel()]
        ]

    @property
    def is_matrix(self) -> bool:
        return bool(self.height or self.panels)

    @property
    def is_strip(self) -> bool:
        return not (self.is_matrix or self.ring or self.map or self.map_points)

    def shaped_leds(self) -> int:
        """Returns how many LEDs its shape has, or 0 for a strip or a ring, which take any."""
        if self.map_points:
            return len(np.frombuffer(self.map_points)) // 2
        sizes = [panel.size for panel in self._panels()] if self.is_matrix else []
        return sum(width * height for width, height in sizes)

    def points(self) -> Points | None:
        """Returns where each LED of a matrix or a map is, with NaN for one that is left out."""
        if self.map_points:
            return np.frombuffer(self.map_points).reshape(-1, 2)
        if not self.is_matrix:
            return None
        return np.concatenate([panel.points() for panel in self._panels()])


class Segment(ShapeKeys, frozen=True, kw_only=True):
    """A part of a chain of LEDs that has a shape of its own."""

    start: Annotated[
        Annotated[int, Meta(ge=0, lt=MOST_LEDS)] | None,
        Meta(description="Its first LED, from 0; null follows on from the segment before"),
    ] = None
    leds: Annotated[
        Annotated[int, Meta(ge=1, le=MOST_LEDS)] | None,
        Meta(description="Its length; null is as many as its shape has, or else all the rest"),
    ] = None
    reverse: Annotated[bool, Meta(description="Start from its far end")] = False
    mirror: Annotated[bool, Meta(description="Start from its middle, towards both ends")] = False
    are_lamps: Annotated[bool, Mark.DERIVED] = False  # each of its LEDs is a whole lamp

    def __post_init__(self) -> None:
        super().__post_init__()
        self.refuse_other_length(self.leds)


class Run(NamedTuple):
    """A segment as it lies on the chain, with its start and its length worked out."""

    start: int
    leds: int
    mirror: bool
    segment: Segment

    def points(self) -> Points | None:
        """Returns where its LEDs hang, or None if it is a strip."""
        if self.segment.ring:
            return ring_points(self.leds)[:: -1 if self.segment.reverse else 1]
        return self.segment.points()

    def shape(self) -> tuple[Shape, NDArray[np.intp]]:
        """Returns what an effect draws on, and which LED of that each of its own shows."""
        if self.segment.are_lamps:
            return self._lamps()
        points = self.segment.points()
        if points is not None:
            return self._shape_of(points)
        picks = np.arange(self.leds)
        if self.mirror:
            picks = np.abs(2 * picks - (self.leds - 1)) // 2
        last = int(picks.max())
        shape = (Ring if self.segment.ring and not self.mirror else Line)(last + 1)
        return shape, last - picks if self.segment.reverse else picks

    def _lamps(self) -> tuple[Shape, NDArray[np.intp]]:
        """Does what `shape` does, for a segment whose LEDs are whole lamps."""
        points = self.segment.points()
        if points is None:
            points = np.column_stack([np.arange(self.leds), np.zeros(self.leds)])
        is_used, picks = ~np.isnan(points[:, 0]), np.full(self.leds, UNUSED)
        shape, picks[is_used] = lamps_at(points[is_used] * (-1 if self.segment.reverse else 1))
        return shape, picks

    def _shape_of(self, points: Points) -> tuple[Shape, NDArray[np.intp]]:
        """Returns `shape` for an area, which is reversed and mirrored along its longer side."""
        is_used = ~np.isnan(points[:, 0])
        points = points[is_used]
        longer = int(np.ptp(points, axis=0).argmax())
        along = points[:, longer]
        if self.mirror:
            outwards = np.abs(along - (along.min() + along.max()) / 2)
            along[:] = -outwards if longer else outwards  # y runs downwards
        if self.segment.reverse:
            along *= -1
        picks = np.full(self.leds, UNUSED)
        shape, picks[is_used] = shape_of(points)
        return shape, picks


def lay_out(segments: Sequence[Segment], strip: StripSettings) -> list[Run]:
    """Works out where each segment starts and ends. With none, the whole strip is one.

    It raises `SettingError` if they do not fit.
    """
    runs: list[Run] = []
    end = 0
    for index, segment in enumerate(segments or [Segment()]):
        start = end if segment.start is None else segment.start
        end = start + (segment.leds or segment.shaped_leds() or max(strip.leds - start, 1))
        if end > strip.leds:
            advice = "shorten it or raise strip.leds"
            if segment.shaped_leds():
                advice = f"raise strip.leds to {end}, or leave it out"
            problem = f"reaches past the strip's {strip.leds} LEDs; {advice}"
            raise SettingError(f"segments[{index}]", problem)
        for other, run in enumerate(runs):
            if start < run.start + run.leds and run.start < end:
                last = run.start + run.leds - 1
                problem = (
                    f"overlaps segments[{other}], which has LEDs {run.start} to {last}; "
                    "move or shorten one"
                )
                raise SettingError(f"segments[{index}]", problem)
        runs.append(Run(start, end - start, segment.mirror or strip.mirror, segment))
    return runs


def leds_needed(segments: Sequence[Segment]) -> int | None:
    """Returns the length of chain that just holds them, or None if one takes all the rest."""
    end = needed = 0
    for segment in segments:
        leds = segment.leds or segment.shaped_leds()
        if not leds:
            return None
        end = (end if segment.start is None else segment.start) + leds
        needed = max(needed, end)
    return needed
