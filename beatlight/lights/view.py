"""Lights as they hang, in a screen's colours, for pictures, the terminal and the page."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from beatlight.lights.colour import Pixels, without_white
from beatlight.lights.placing import Place
from beatlight.lights.segments import Segment, lay_out
from beatlight.lights.settings import StripSettings
from beatlight.lights.shapes import Points, pitch

NO_DOT = -1
# LED bytes are linear in light and a screen's are not.
TO_SCREEN = np.round(255 * np.linspace(0, 1, 256) ** (1 / 2.2)).astype(np.uint8)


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
        """Where it is more than `most_across` LEDs wide or high, a dot stands for several."""
        leds = np.flatnonzero(~np.isnan(points[:, 0]))
        spots = (points[leds] - points[leds].min(axis=0)) / pitch(points[leds])
        if (across := spots.max() + 1) > most_across:
            spots = np.floor((spots + 0.5) * (most_across / across))
        dots, dot_of_led = np.unique(spots[:, 1] + 1j * spots[:, 0], return_inverse=True)
        order = np.argsort(dot_of_led)
        self._leds = leds[order]
        self._firsts = np.searchsorted(dot_of_led[order], np.arange(len(dots)))
        self.dots: Points = np.column_stack([dots.imag, dots.real]) + 0.5  # row by row
        self.width, self.height = (self.dots.max(axis=0) + 0.5).tolist()
        self.is_grid = len(dots) == self.width * self.height and not (spots % 1).any()

    def colours(self, pixels: Pixels) -> Pixels:
        """Of each dot, which is that of the brightest LED that it stands for."""
        pixels = pixels.take(self._leds, axis=0)
        is_grouped = len(self._firsts) < len(pixels)
        return np.maximum.reduceat(pixels, self._firsts) if is_grouped else pixels

    def raster(self, scale: float) -> NDArray[np.intp]:
        """Which dot each pixel of a picture shows, with `scale` pixels to a unit."""
        side = max(math.ceil(scale - 1e-6), 1)
        corners = np.floor((self.dots - 0.5) * scale + 1e-6).astype(np.intp)
        width, height = corners.max(axis=0) + side
        raster = np.full((height, width), NO_DOT)
        for down in reversed(range(side)):
            for right in reversed(range(side)):
                raster[corners[:, 1] + down, corners[:, 0] + right] = np.arange(len(corners))
        return raster


def painted(raster: NDArray[np.intp], colours: Pixels, background: Sequence[int]) -> Pixels:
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
            None if (points := run.points()) is None else Figure(points, most_across)
            for run in self._runs
        ]

    def rows(self, pixels: Pixels) -> list[Pixels]:
        """Red, green and blue for each segment: a figure's dots, or a strip the right way up.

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
    """Every light as a `View` has one: the placed ones make one figure, and the others follow."""

    def __init__(self, room: Sequence[Hanging], most_leds: int, most_across: int = 64) -> None:
        self._room = room
        self._views = [
            None if each.place else View(each.strip, each.segments, most_leds, most_across)
            for each in room
        ]
        placed = [each.positions() * (1, -1) for each in room if each.place]
        self._stage = Figure(np.concatenate(placed), most_across) if placed else None
        self.figures: list[Figure | None] = [self._stage] if placed else []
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
        if self._stage:
            rows.insert(0, TO_SCREEN.take(self._stage.colours(np.concatenate(placed))))
        return rows


def _as_drawn(pixels: Pixels, strip: StripSettings) -> Pixels:
    """Undoes what the chain's wiring did to the effect's colours."""
    if strip.channels == 4:
        pixels = without_white(pixels)
    return pixels[::-1] if strip.reverse else pixels
