"""Draws how each method differs from the reference. It loads Matplotlib."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from beatlight.analysis.comparison.scores import Score
from beatlight.analysis.plots.figures import BLUE, ORANGE, PANEL_INCHES, RED, figure_file

# Of normally spread differences, 95% are within this many standard deviations of their mean.
LIMIT_DEVIATIONS = 1.96


def draw_bland_altman(path: Path, scores: Mapping[str, Sequence[Score]], reference: str) -> None:
    """Saves a plot for each method: its difference from the reference against their mean."""
    columns = min(len(scores), 2)
    rows = -(-len(scores) // columns)
    title = f"Bland-Altman plot: each method against {reference}"
    with figure_file(path, title, 1.3 * PANEL_INCHES * rows + 0.8) as figure:
        for number, (method, its_scores) in enumerate(scores.items(), 1):
            _draw_method(figure.add_subplot(rows, columns, number), method, its_scores)


def _draw_method(axes: Axes, method: str, scores: Sequence[Score]) -> None:
    """Plots how far each of one method's tempi is from the reference."""
    answered = [score for score in scores if score.bpm]
    axes.set_title(
        f"{method}: a tempo for {len(answered)} of {len(scores)}", loc="left", fontsize="medium"
    )
    axes.set(xlabel="mean of the two (BPM)", ylabel="method minus reference (BPM)")
    if not answered:
        return
    found, known = np.array([(score.bpm, score.reference_bpm) for score in answered]).T
    differences, near = found - known, np.array([score.is_near() for score in answered])
    for chosen, colour, label in (near, BLUE, None), (~near, RED, "over 4% off"):
        if chosen.any():
            means = (found + known)[chosen] / 2
            axes.scatter(means, differences[chosen], 18, colour, alpha=0.7, label=label)
    bias = differences.mean()
    axes.axhline(bias, color="black", linewidth=1, label=f"mean {bias:+.2f}")
    if len(answered) > 1:
        low, high = bias + LIMIT_DEVIATIONS * differences.std(ddof=1) * np.array([-1, 1])
        for limit, label in (low, f"95% limits {low:+.2f}, {high:+.2f}"), (high, None):
            axes.axhline(limit, color=ORANGE, linestyle="--", linewidth=1.2, label=label)
    axes.margins(y=0.25)
    axes.legend(fontsize="small", loc="upper center", ncols=3, frameon=False)
