"""Estimates and limits the current that a frame draws."""

import numpy as np
from numpy.typing import NDArray

# A WS2812B draws up to 60 mA at full white, and under 1 mA when dark.
FULL_CHANNEL_MA = 20.0
DARK_LED_MA = 1.0
_STEP_MA = FULL_CHANNEL_MA / 255


def current_ma(pixels: NDArray[np.uint8]) -> float:
    return len(pixels) * DARK_LED_MA + int(pixels.sum()) * _STEP_MA


def limited(pixels: NDArray[np.uint8], max_current_ma: float) -> NDArray[np.uint8]:
    """Dims the frame evenly if it must. Rounding down keeps it under the limit."""
    allowed_steps = int((max_current_ma - len(pixels) * DARK_LED_MA) / _STEP_MA)
    steps = int(pixels.sum())
    if steps <= allowed_steps:
        return pixels
    dimmed = np.arange(256, dtype=np.int64) * allowed_steps // steps
    return dimmed.astype(np.uint8).take(pixels)
