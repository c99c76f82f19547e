"""What the page draws: the LEDs and the resonators."""

import base64
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from beatlight.config import Config
from beatlight.control.controls import Showing
from beatlight.lights import Pixels
from beatlight.lights.view import Figure, View

MOST_LEDS_SHOWN, MOST_SHOWN_ACROSS = 300, 64
DOT_STEPS = 256  # to a unit, so that a position fits in two bytes


@lru_cache(maxsize=1)
def _view(config: Config) -> View:
    return View(config.strip, config.segments, MOST_LEDS_SHOWN, MOST_SHOWN_ACROSS)


def _rounded(values: NDArray[np.floating]) -> list[float]:
    return list(values.astype(float).round(3).tolist())


def _encoded(values: NDArray[np.integer]) -> str:
    return base64.b64encode(values.tobytes()).decode()


def _segment(colours: Pixels, figure: Figure | None) -> str | dict[str, Any]:
    if figure is None:
        return _encoded(colours)
    shown = {"colours": _encoded(colours), "width": figure.width, "height": figure.height}
    if not figure.is_grid:
        shown["dots"] = _encoded(np.rint(figure.dots * DOT_STEPS).astype("<u2"))
    return shown


def picture(showing: Showing) -> dict[str, Any]:
    bank, view = showing.frame.state.bank, _view(showing.config)
    return {
        "segments": list(map(_segment, view.rows(showing.frame.pixels), view.figures)),
        "resonators": {
            "bpm": _rounded(bank.bpm),
            "amplitude": _rounded(bank.amplitudes),
            "home": [bank.home.start, bank.home.stop],
            "swing": _rounded(np.cos(np.angle(bank.pairs))),
        },
    }
