"""Shows lights as they hang, in a screen's colours, for pictures, the terminal and the page."""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from beatlight.lights.colour import Pixels, without_white
from beatlight.lights.placing import Place
from beatlight.lights.segments import Run, Segment, lay_out
from beatlight.lights.settings import StripSettings
from beatlight.lights.shapes import Points, pitch

NO_DOT = -1
# In a room, an LED is drawn as wide as the way to its neighbour, and a lamp this wide.
WIDEST_DOT_M = 0.24
# LED bytes are linear in light and a screen's are not.
TO_SCREEN = np.round(255 * np.linspace(0, 1, 256) ** (1 / 2.2)).astype(np.uint8)

Value = TypeVar("Value", bound=np.generic)


class Hanging(NamedTuple):
    """What it takes to draw one light."""

    name: str
    strip: StripSettings
    segments: Sequence[Segment]
    place: Place | None = None

    def positions(self) -> Points:
        """Returns where each LED is in the room, or NaN for one that has no place."""
        positions = np.full((self.strip.leds, 2), np.nan)
        for run in lay_out(self.segments, self.strip):
            if self.place:
                positions[run.start : run.start + run.leds] = self.place.positions(run)
        return positions


class Figure:
    """A matrix, a ring or a map as dots, about one unit apart, in a box from its top left."""

    def __init__(self, points: Points, most_across: int) -> None:
        """Makes a dot of each LED, or of several where there are more than `most_across`."""
        leds = np.flatnonzero(~np.isnan(points[:, 0]))
        spots = (points[leds] - points[leds].min(axis=0)) / pitch(points[leds])
        across = spots.max() + 1
        if across > most_across:
            spots = np.floor((spots + 0.5) * (most_across / across))
        dots, dot_of_led = np.unique(spots[:, 1] + 1j * spots[:, 0], return_inverse=True)
        order = np.argsort(dot_of_led)
        self._leds = leds[order]
        self._firsts = np.searchsorted(dot_of_led[order], np.arange(len(dots)))
        self.dots: Points = np.column_stack([dots.imag, dots.real]) + 0.5  # row by row
        self.radii = np.full(len(dots), 0.5)
        self.width, self.height = (self.dots.max(axis=0) + 0.5).tolist()
        self.is_grid = len(dots) == self.width * self.height and not (spots % 1).any()

    def colours(self, pixels: Pixels) -> Pixels:
        """Returns each dot's colour, which is the brightest of the LEDs that it stands for."""
        return self._greatest(pixels)

    def raster(self, scale: float) -> NDArray[np.intp]:
        """Returns a grid that says which dot each pixel shows, with `scale` pixels to a unit."""
        side = max(math.ceil(scale - 1e-6), 1)
        corners = np.floor((self.dots - 0.5) * scale + 1e-6).astype(np.intp)
        width, height = corners.max(axis=0) + side
        raster = np.full((height, width), NO_DOT)
        for down in reversed(range(side)):
            for right in reversed(range(side)):
                raster[corners[:, 1] + down, corners[:, 0] + right] = np.arange(len(corners))
        return raster

    def _greatest(self, of_leds: NDArray[Value]) -> NDArray[Value]:
        """Returns for each dot the greatest value among its LEDs."""
        of_leds = of_leds.take(self._leds, axis=0)
        is_grouped = len(self._firsts) < len(of_leds)
        return np.maximum.reduceat(of_leds, self._firsts) if is_grouped else of_leds


class Wall(Figure):
    """The lights that have a place, as one figure in which a lamp is larger than an LED."""

    def __init__(self, placed: Sequence[Hanging], most_across: int) -> None:
        lights = [each.positions() * (1, -1) for each in placed]
        points, counts = np.concatenate(lights), [len(each) for each in lights]
        widths_m = [min(pitch(each[~np.isnan(each[:, 0])]), WIDEST_DOT_M) for each in lights]
        size_m = (np.nanmax(points, axis=0) - np.nanmin(points, axis=0)).max()
        super().__init__(points, max(round(most_across * size_m / (size_m + max(widths_m))), 1))
        units_per_m = (max(self.width, self.height) - 1) / (size_m or 1)
        self.radii = np.maximum(self._greatest(np.repeat(widths_m, counts)) * units_per_m, 1) / 2
        self.dots -= (self.dots - self.radii[:, None]).min(axis=0)
        self.width, self.height = (self.dots + self.radii[:, None]).max(axis=0).tolist()
        owners = self._greatest(np.repeat(np.arange(len(lights)), counts))
        self.dots_by_name = {it.name: np.flatnonzero(owners == n) for n, it in enumerate(placed)}

    def raster(self, scale: float) -> NDArray[np.intp]:
        small = super().raster(scale)
        size = np.maximum(small.shape, np.rint([self.height * scale, self.width * scale]))
        margins = [(0, int(more)) for more in size - small.shape]
        raster = np.pad(small, margins, constant_values=NO_DOT)
        rows, columns = np.indices(raster.shape) + 0.5
        for dot in np.flatnonzero(self.radii > 0.55):
            x, y = self.dots[dot] * scale
            is_inside = np.hypot(columns - x, rows - y) <= self.radii[dot] * scale
            raster[is_inside & (raster == NO_DOT)] = dot
        return raster


def painted(raster: NDArray[np.intp], colours: Pixels, background: Sequence[int]) -> Pixels:
    """Returns a picture, by filling a grid from `Figure.raster` with its dots' colours."""
    return np.vstack([colours, np.array(background, np.uint8)]).take(raster, axis=0)


class View:
    """One light as a screen shows it: a row of colours for each of its segments."""

    def __init__(
        self,
        strip: StripSettings,
        segments: Sequence[Segment],
        most_leds: int,
        most_across: int = 64,
    ) -> None:
        self._strip, self._most_leds = strip, most_leds
        self._runs = lay_out(segments, strip)
        # One for each segment, and None for those that are strips.
        self.figures = [
            None if points is None else Figure(points, most_across)
            for points in map(Run.points, self._runs)
        ]

    def rows(self, pixels: Pixels) -> list[Pixels]:
        """Returns each segment's colours: a figure's dots, or a strip the right way up.

        Where a strip has more than `most_leds`, the brightest of each group stands for it.
        """
        pixels, rows = _as_drawn(pixels, self._strip), []
        for run, figure in zip(self._runs, self.figures, strict=True):
            row = pixels[run.start : run.start + run.leds]
            if figure:
                row = figure.colours(row)
            else:
                row = row[:: -1 if run.segment.reverse else 1]
                if run.leds > self._most_leds:
                    groups = np.arange(self._most_leds) * run.leds // self._most_leds
                    row = np.maximum.reduceat(row, groups)
            rows.append(TO_SCREEN.take(row))
        return rows


class RoomView:
    """The room as a screen shows it. Lights with a place make one figure, and the rest follow."""

    def __init__(self, room: Sequence[Hanging], most_leds: int, most_across: int = 64) -> None:
        self._room = room
        self._views = [
            None if each.place else View(each.strip, each.segments, most_leds, most_across)
            for each in room
        ]
        placed = [each for each in room if each.place]
        self._wall = Wall(placed, most_across) if placed else None
        self.figures: list[Figure | None] = [self._wall] if placed else []
        self.are_rings = [False] * len(self.figures)
        self.names = [""] * len(self.figures)
        for each, view in zip(room, self._views, strict=True):
            if view:
                self.figures += view.figures
                self.are_rings += [segment.ring for segment in each.segments or [Segment()]]
                self.names += [each.name] * len(view.figures)

    def rows(self, frames: Sequence[Pixels]) -> list[Pixels]:
        """Takes each light's pixels, and returns a screen's colours for each of `figures`."""
        rows, placed = [], []
        for each, view, pixels in zip(self._room, self._views, frames, strict=True):
            if view:
                rows += view.rows(pixels)
            else:
                placed.append(_as_drawn(pixels, each.strip))
        if self._wall:
            rows.insert(0, TO_SCREEN.take(self._wall.colours(np.concatenate(placed))))
        return rows


def _as_drawn(pixels: Pixels, strip: StripSettings) -> Pixels:
    """Undoes what the chain's wiring did to the effect's colours."""
    if strip.channels == 4:
        pixels = without_white(pixels)
    return pixels[::-1] if strip.reverse else pixels
