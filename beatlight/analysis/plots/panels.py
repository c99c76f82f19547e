"""Pictures as plain data, so that a method can describe one without Matplotlib."""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

# About a column a pixel.
MOST_COLUMNS = 1200


class Trace(NamedTuple):
    """A trace is one line or one set of dots in a panel."""

    label: str
    x: ArrayLike
    y: ArrayLike
    style: Literal["line", "faint", "dashed", "dots"] = "line"


class Heatmap(NamedTuple):
    """A grid of values that is drawn behind a panel's traces."""

    label: str
    x: NDArray[np.floating]
    y: NDArray[np.floating]
    columns: NDArray[np.floating]  # one for each x


class Panel(NamedTuple):
    """A panel is one chart of a method's picture."""

    title: str
    y_label: str
    traces: list[Trace]
    x_label: str | None = None  # None: the time in the file
    heatmap: Heatmap | None = None
    y_range: tuple[float, float] | None = None


class Columns:
    """Collects a heatmap in bounded memory, by averaging neighbours whenever it is full."""

    def __init__(self) -> None:
        self._sums: list[NDArray[np.float64]] = []  # the count, the time, then the values
        self._per_column = 1

    def add(self, time_s: float, values: NDArray[np.floating]) -> None:
        column = np.concatenate([[1.0, time_s], values])
        if self._sums and self._sums[-1][0] < self._per_column:
            self._sums[-1] += column
            return
        if len(self._sums) == MOST_COLUMNS:
            self._sums = [a + b for a, b in zip(self._sums[::2], self._sums[1::2], strict=True)]
            self._per_column *= 2
        self._sums.append(column)

    def heatmap(self, label: str, y: NDArray[np.floating]) -> Heatmap | None:
        """Returns the heatmap of all that was added, or None if nothing was."""
        if not self._sums:
            return None
        sums = np.array(self._sums)
        means = sums[:, 1:] / sums[:, :1]
        return Heatmap(label, means[:, 0], y, means[:, 1:])
