"""What the page draws: the LEDs and the resonators."""

import base64
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from beatlight.config import Config
from beatlight.control.controls import Showing
from beatlight.strip.view import View

MOST_LEDS_SHOWN = 300


@lru_cache(maxsize=1)
def _view(config: Config) -> View:
    return View(config.strip, config.segments, MOST_LEDS_SHOWN)


def _rounded(values: NDArray[np.floating]) -> list[float]:
    return list(values.astype(float).round(3).tolist())


def picture(showing: Showing) -> dict[str, Any]:
    bank, rows = showing.frame.state.bank, _view(showing.config).rows(showing.frame.pixels)
    return {
        "segments": [base64.b64encode(row.tobytes()).decode() for row in rows],
        "resonators": {
            "bpm": _rounded(bank.bpm),
            "amplitude": _rounded(bank.amplitudes),
            "home": [bank.home.start, bank.home.stop],
            "swing": _rounded(np.cos(np.angle(bank.pairs))),
        },
    }
