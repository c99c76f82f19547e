"""`accent`: a small recurrent network that has learned which onsets are beats."""

import math

from beatlight.tracking.bands import BandSplitter, Block
from beatlight.tracking.onsets.base import Cue, Traits
from beatlight.tracking.onsets.features import FEATURE_COUNT, Features
from beatlight.tracking.onsets.network import (
    ACCENTS,
    DELAY_CHUNKS,
    MUSIC,
    POSITIONS,
    STEP_CHUNKS,
    TEMPI,
    Network,
)


def _chance(log_odds: float) -> float:
    return 0.5 + 0.5 * math.tanh(0.5 * log_odds)


class Accent:
    """Runs the network on each block, and turns its outputs into a cue."""

    traits = Traits(DELAY_CHUNKS, chance_strength=0)

    def __init__(self, splitter: BandSplitter) -> None:
        self._features, self._network = Features(), Network()

    def process(self, block: Block) -> Cue:
        steps = self._features.process(block.bands).reshape(-1, STEP_CHUNKS * FEATURE_COUNT)
        answers = list(map(self._network.process, steps))
        accents = [_chance(log_odds) for answer in answers for log_odds in answer[ACCENTS]]
        latest = answers[-1]
        return Cue(accents, _chance(latest[MUSIC]), latest[POSITIONS], latest[TEMPI])
