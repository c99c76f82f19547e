"""Draws a method's panels. Import it only when a picture is wanted: it loads Matplotlib."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from beatlight.analysis.plots.panels import Heatmap, Panel, Trace
from beatlight.errors import BeatlightError, printable

WIDTH_INCHES, PANEL_INCHES, DOTS_PER_INCH = 12, 2.6, 100
MOST_TITLE_LENGTH = 110
BLUE, RED, GREY, ORANGE = "#1f5fbf", "#d62828", "#b9c0ca", "#e08a00"
STYLES = {
    "line": {"color": BLUE, "linewidth": 1},
    "faint": {"color": GREY, "linewidth": 0.7},
    "dashed": {"color": ORANGE, "linewidth": 1.2, "linestyle": "--"},
    "dots": {"color": RED, "linestyle": "", "marker": "o", "markersize": 3},
}


@contextmanager
def figure_file(path: Path, title: str, height_inches: float) -> Iterator[Figure]:
    """Gives a figure to draw on, and saves it afterwards. Its text is never read as maths."""
    plain_text = matplotlib.rc_context({"text.parse_math": False, "text.usetex": False})
    with plain_text, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure((WIDTH_INCHES, height_inches), DOTS_PER_INCH, layout="constrained")
        title = printable(title)
        cut = "\u2026" if len(title) > MOST_TITLE_LENGTH else ""
        figure.suptitle(cut + title[-MOST_TITLE_LENGTH:], fontweight="bold")
        yield figure
        try:
            figure.savefig(path, format="png")
        except OSError as error:
            raise BeatlightError(f"{path}: {error.strerror}; choose another folder") from None


def draw_panels(
    path: Path, title: str, panels: Sequence[Panel], start_s: float, seconds: float
) -> None:
    """Saves the panels as one PNG. `start_s` and `seconds` say what part of the file was heard."""
    heights = [PANEL_INCHES * (1.6 if panel.heatmap else 1) for panel in panels]
    with figure_file(path, title, sum(heights) + 0.4) as figure:
        rows = figure.subplots(len(panels), squeeze=False, height_ratios=heights)
        for (axes,), panel in zip(rows, panels, strict=True):
            shift_s = 0 if panel.x_label else start_s
            if panel.heatmap:
                _draw_heatmap(axes, panel.heatmap, shift_s)
            for trace in panel.traces:
                _draw_trace(axes, trace, shift_s, bool(panel.heatmap))
            axes.set_title(panel.title, loc="left", fontsize="medium")
            axes.set(xlabel=panel.x_label or "time (s)", ylabel=panel.y_label)
            axes.margins(x=0)
            if panel.y_range:  # the panels that span the file are the ones with a fixed scale
                margin = 0.02 * (panel.y_range[1] - panel.y_range[0])
                axes.set_ylim(panel.y_range[0] - margin, panel.y_range[1] + margin)
                axes.set_xlim(start_s, start_s + max(seconds, 1))
                axes.locator_params("y", integer=True)
            labelled = sum(bool(trace.label) for trace in panel.traces)
            if labelled:
                corner = {"loc": "lower right", "bbox_to_anchor": (1, 1), "borderaxespad": 0}
                axes.legend(ncols=labelled, frameon=False, fontsize="small", **corner)


def _draw_trace(axes: Axes, trace: Trace, shift_s: float, over_heatmap: bool) -> None:
    style = STYLES[trace.style]
    if over_heatmap and trace.style == "line":
        style = style | {"color": RED, "linewidth": 1.5}
    axes.plot(np.add(trace.x, shift_s), trace.y, label=trace.label)[0].set(**style)


def _draw_heatmap(axes: Axes, heatmap: Heatmap, shift_s: float) -> None:
    # An image takes a fraction of the memory that a mesh of cells would.
    x, y = _edges(heatmap.x + shift_s), _edges(heatmap.y)
    image = axes.pcolorfast(x, y, heatmap.columns.T, cmap="Blues", vmin=0)
    axes.figure.colorbar(image, ax=axes, label=heatmap.label, pad=0.01)


def _edges(centres: np.ndarray) -> np.ndarray:
    """Returns the edges of the cells that have these centres."""
    if len(centres) == 1:
        return np.array([centres[0] - 0.5, centres[0] + 0.5])
    middles = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([[2 * centres[0] - middles[0]], middles, [2 * centres[-1] - middles[-1]]])
