"""Keeps what a timeline needs of each frame, since its length is known only at the end."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from beatlight.config import Config
from beatlight.lights import Pixels
from beatlight.lights.view import Figure, RoomView, painted
from beatlight.preview.frames import Beam, PreviewFrame, hangings
from beatlight.preview.style import BACKGROUND
from beatlight.tracking import Beat

COLUMNS_PER_S = 120
# In pixels.
STRIP_HEIGHT, CUTS_HEIGHT, SEGMENT_GAP, LOWEST_SEGMENT = 144, 72, 4, 8
STILL_HEIGHT, STILL_GAP, WIDEST_STILL = 64, 4, 192
# Stills are kept of every frame at first. The longer the film, the fewer of them will be shown.
STILLS_PER_LENGTH, LONGEST_STILL_GAP_S = 240, 0.25


class Exposure(NamedTuple):
    """What the music was doing during one column of the timeline."""

    level_db: float
    section: str | None  # None while there is no beat
    energy: float
    phrase_start: int
    song: int


def _is_a_line(figure: Figure | None) -> bool:
    """Tells whether a column shows all of it, as for a strip or a row of lamps."""
    return figure is None or (figure.is_grid and figure.height == 1)


def _cut_through(figure: Figure, is_ring: bool, height: int) -> NDArray[np.intp]:
    """Returns the dots that stand for a shape in a column: round a ring, or along its middle."""
    x, y = (figure.dots - (figure.width / 2, figure.height / 2)).T
    if is_ring:
        order = np.argsort(np.arctan2(-x, y).round(6) % math.tau)
        return order[np.arange(height) * len(order) // height]
    along, aside = (x, y) if figure.width >= figure.height else (-y, x)
    wanted = ((np.arange(height) + 0.5) / height - 0.5) * max(figure.width, figure.height)
    return np.asarray(np.hypot(along - wanted[:, None], aside - 0.01).argmin(axis=1))


class Film:
    """Records a show as columns of colour, with its beats, its form and stills of its shapes."""

    def __init__(self, frames: Iterable[PreviewFrame], config: Config) -> None:
        room = hangings(config)
        kinds = [_is_a_line(figure) for figure in RoomView(room, 1, STILL_HEIGHT).figures]
        strips, figures = kinds.count(True), kinds.count(False)
        self._height = max(STRIP_HEIGHT // max(strips + bool(figures), 1), LOWEST_SEGMENT)
        cut_height = max(CUTS_HEIGHT // (figures + 2 * bool(strips) or 1), LOWEST_SEGMENT)
        view = RoomView(room, self._height, STILL_HEIGHT)
        self._figures = [None if _is_a_line(figure) else figure for figure in view.figures]
        self._cuts = [
            _cut_through(figure, view.are_rings[index], cut_height) if figure else None
            for index, figure in enumerate(self._figures)
        ]
        self.start_s = math.inf
        self.beats: list[Beat] = []
        self.exposures: list[Exposure] = []  # one for each column
        self.columns: list[Pixels] = []
        self.beams: list[Sequence[Beam]] = []  # for each column too
        self._stills: list[tuple[float, list[Pixels]]] = []
        for frame in frames:
            self._keep(frame, view.rows(frame.pixels), 1 / config.strip.fps)

    @property
    def seconds(self) -> float:
        return len(self.columns) / COLUMNS_PER_S

    @property
    def has_figures(self) -> bool:
        """Whether any light is a matrix, a ring or a map."""
        return any(self._figures)

    def stills(self, times_s: list[float]) -> list[list[Pixels]]:
        """Returns a row of pictures for each matrix, ring or map, at these times from the start."""
        kept_s = np.array([time_s for time_s, _ in self._stills])
        chosen = [self._stills[abs(kept_s - time_s).argmin()][1] for time_s in times_s]
        return [
            [painted(raster, rows[index], BACKGROUND) for rows in chosen]
            for index, raster in enumerate(self.rasters())
        ]

    def rasters(self) -> list[NDArray[np.intp]]:
        """Returns a grid for each matrix, ring or map, that says which dot each pixel shows."""
        figures = [each for each in self._figures if each]
        height = max(min(STILL_HEIGHT, 3 * STILL_HEIGHT // (len(figures) or 1)), LOWEST_SEGMENT)
        scales = [min(height / each.height, WIDEST_STILL / each.width) for each in figures]
        return [each.raster(int(it) or it) for each, it in zip(figures, scales, strict=True)]

    def _keep(self, frame: PreviewFrame, rows: list[Pixels], frame_s: float) -> None:
        """Records one frame, as the columns that its time covers and perhaps a still."""
        state = frame.state
        self.start_s = min(self.start_s, state.time)
        elapsed_s = state.time - self.start_s
        count = math.ceil((elapsed_s + frame_s) * COLUMNS_PER_S - 0.5) - len(self.columns)
        if count:
            section = state.section if state.locked else None
            exposure = Exposure(
                state.level_db, section, state.energy, state.phrase_start, state.song
            )
            self.columns += [self._column(rows)] * count
            self.exposures += [exposure] * count
            self.beams += [frame.beams] * count
        self.beats += frame.beats
        gap_s = min(elapsed_s / STILLS_PER_LENGTH, LONGEST_STILL_GAP_S)
        if self.has_figures and (not self._stills or elapsed_s >= self._stills[-1][0] + gap_s):
            pairs = zip(rows, self._figures, strict=True)
            self._stills.append((elapsed_s, [row for row, figure in pairs if figure]))

    def _column(self, rows: list[Pixels]) -> Pixels:
        """Stacks the segments into one column, each with its first LED at the bottom."""
        gap, steps = np.full((SEGMENT_GAP, 3), BACKGROUND, np.uint8), np.arange(self._height)
        stretched = [
            row.take(steps * len(row) // self._height if cut is None else cut, axis=0)[::-1]
            for row, cut in zip(rows, self._cuts, strict=True)
        ]
        return np.concatenate([part for row in stretched for part in (gap, row)][1:])
