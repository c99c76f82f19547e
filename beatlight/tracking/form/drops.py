"""Hears the bass come back for good, within its first beat. A small network reads the levels."""

from functools import cache
from importlib import resources

import numpy as np
from numpy.typing import NDArray

from beatlight.tracking.form.registers import (
    BASS,
    BEATS_BEFORE,
    CLIPPED,
    UPDATE_S,
    Decibels,
    folded_bpm,
)

WEIGHTS_FILE = "drops.npz"
# The song's fullest sound is remembered for a minute or so.
FULLEST_FALL_DB_PER_S = 0.1
# Differences are given to the network in units of the first, and squeezed beyond the second.
UNIT_DB, LINEAR_DB = 6.0, 10.0
# The log odds from which a drop is announced, and from which it is once clipping blurs the levels.
ENOUGH_LOG_ODDS, ENOUGH_CLIPPED_LOG_ODDS = 1.0, 2.0
CLIPPING_DB = 1.5

Floats = NDArray[np.float32]


@cache
def _layers() -> list[Floats]:
    """Loads each layer's weights: a row an input, and the bias last."""
    with (resources.files(__package__) / WEIGHTS_FILE).open("rb") as file, np.load(file) as stored:
        return [layer.astype(np.float32) for layer in stored.values()]


class DropFeatures:
    """Compares levels with each other, so that the gain and the loudspeaker make no difference."""

    def __init__(self) -> None:
        self.fullest = np.full(1, -np.inf, np.float32)

    def update(self, levels: Decibels) -> None:
        """Takes a reading, to remember the song's fullest sound."""
        self.fullest = np.maximum(self.fullest - FULLEST_FALL_DB_PER_S * UPDATE_S, levels[2])

    def describe(self, levels: Decibels, bpm: float, bar: float) -> Floats:
        """Returns the network's input. `bar` is the beats since the downbeat, or -1 if unknown."""
        ranked = np.sort(levels[1 : BEATS_BEFORE + 1], axis=0)
        against_usual = (
            np.concatenate([levels, ranked, self.fullest[None]]) - ranked[BEATS_BEFORE // 2]
        )
        balance = levels[0, :CLIPPED] - levels[0, BASS]
        differences = np.concatenate([against_usual.ravel(), balance, levels[:1, CLIPPED]])
        squeezed = np.arcsinh(differences / LINEAR_DB) * (LINEAR_DB / UNIT_DB)
        timing = [bar >= 0, 0.1 < bar < 1.2, bar % 1, folded_bpm(bpm) / 60 - 2]
        return np.concatenate([squeezed, timing], dtype=np.float32)


def drop_log_odds(features: Floats, layers: list[Floats] | None = None) -> Floats:
    """Runs the network on one row of features, or on many."""
    *hidden_layers, head = layers or _layers()
    for layer in hidden_layers:
        features = np.maximum(features.dot(layer[:-1]) + layer[-1], 0)
    return np.asarray(features.dot(head[:-1, 0]) + head[-1, 0])


def is_a_drop(features: Floats, levels: Decibels) -> bool:
    is_clipped = levels[0, CLIPPED] > CLIPPING_DB
    enough = ENOUGH_CLIPPED_LOG_ODDS if is_clipped else ENOUGH_LOG_ODDS
    return bool(drop_log_odds(features) > enough)
