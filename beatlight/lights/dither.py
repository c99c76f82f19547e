"""Shows light that lies between two bytes, by rounding some LEDs and some frames up.

A dim colour has only a few steps, so plain rounding makes a fade jump and changes its hue.
"""

import numpy as np
from numpy.typing import NDArray

# No LED goes between its two steps more slowly than this, or the eye would see it flicker. What
# that leaves of the fraction is spread along the strip, in a pattern that stands still.
SLOWEST_HZ = 28
LONGEST_CYCLE = 8
# Neighbours take turns, so their light together is steady. A few lamps cannot hide it that way.
FEWEST_LEDS_IN_TIME = 12
# Multiples of it are spread as evenly as can be, however few of them are taken.
GOLDEN_RATIO = (5**0.5 - 1) / 2
# Light that is this close to a whole step is that step, so that black has no stray sparks.
DEAD_BAND = 1 / 64
# An LED's turns within a cycle: each is as far as it can be from those before.
TURNS = np.array([0, 4, 2, 6, 1, 5, 3, 7]) / LONGEST_CYCLE

Thresholds = NDArray[np.float32]


def _cycle_frames(leds: int, fps: float) -> int:
    """Returns over how many frames an LED may take turns, without being seen to flicker."""
    if leds < FEWEST_LEDS_IN_TIME:
        return 1
    return next((frames for frames in (LONGEST_CYCLE, 4, 2) if fps >= frames * SLOWEST_HZ), 1)


def thresholds(leds: int, fps: float) -> Thresholds:
    """Returns what to add to the light before rounding it down, by frame, LED and colour.

    It covers one cycle. An LED's three colours share theirs, so that a grey stays grey.
    """
    frames, numbers = _cycle_frames(leds, fps), np.arange(leds)
    in_time = TURNS[(np.arange(frames)[:, None] + numbers) % frames]
    along_strip = (0.5 + numbers // frames * GOLDEN_RATIO) % 1
    added = np.clip(in_time + along_strip / frames, DEAD_BAND, 1 - DEAD_BAND)
    return np.repeat(added[..., None], 3, axis=2).astype(np.float32)
