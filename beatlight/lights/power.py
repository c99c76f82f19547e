"""Estimates and limits the current that a frame draws."""

import numpy as np
from numpy.typing import NDArray

# A WS2812B draws up to 60 mA at full white, and under 1 mA when dark.
FULL_CHANNEL_MA = 20.0
DARK_LED_MA = 1.0
_STEP_MA = FULL_CHANNEL_MA / 255
# By more than single precision can round up.
_SHORT_OF_ONE = 1 - 1e-6


def spare_steps(leds: int, max_current_ma: float) -> int:
    """Returns the most that a frame's bytes may add up to within the current limit."""
    return max(int((max_current_ma - leds * DARK_LED_MA) / _STEP_MA), 0)


def limited(pixels: NDArray[np.uint8], max_current_ma: float) -> NDArray[np.uint8]:
    """Returns the frame, dimmed evenly if it would draw more than this current."""
    allowed_steps = spare_steps(len(pixels), max_current_ma)
    steps = int(np.add.reduce(pixels, None))
    if steps <= allowed_steps:
        return pixels
    dimmed = pixels.astype(np.float32)
    dimmed *= allowed_steps / steps * _SHORT_OF_ONE
    return dimmed.astype(np.uint8)
