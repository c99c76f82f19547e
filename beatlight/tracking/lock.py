"""Decides whether there is a beat to show."""

from beatlight.tracking.resonators import BLOCK_S

# The network's opinion that this is music is smoothed over about a second.
MUSIC_STEP = 0.25
# Evidence is pulse strength times the chance of music. It must pass one to lock, the other to stay.
LOCKING_EVIDENCE = 0.12
HOLDING_EVIDENCE = 0.04
# Plain stages cannot tell music from talk, so their pulses must be clearer.
PLAIN_STAGE_FLOOR = 0.12
# Longer than a 16-beat break at 105 BPM takes, once the bank has rung out.
COAST_S = 7.0
MUSICAL_COAST_S = 25.0
# Silence is 30 dB under the music's own level. Stops inside a song are shorter than this.
SILENCE_RATIO = 0.03
SILENCE_S = 3.2
LOUDNESS_STEP = 0.02
# A scout this many times louder than the bank, for this long, means the range is wrong.
OUTSIDE_RATIO = 1.8
OUTSIDE_S = 2.0


class Lock:
    def __init__(self) -> None:
        self.locked = False
        self.confidence = 0.0
        self.outside_bpm: float | None = None
        self._music = 0.0
        self._loudness = 0.0
        self._silent_s = self._coasted = self._outside_s = 0.0

    def process(
        self,
        strength: float,
        music: float | None,
        loudness: float,
        scout_bpm: float,
        scout_ratio: float,
    ) -> None:
        if music is None:
            evidence = strength - PLAIN_STAGE_FLOOR
        else:
            self._music += MUSIC_STEP * (music - self._music)
            evidence = strength * self._music**2
        self.confidence = min(max(2 * evidence, 0), 1)

        silent = loudness <= SILENCE_RATIO * self._loudness
        self._silent_s = self._silent_s + BLOCK_S if silent else 0
        if not (silent and self.locked):
            self._loudness += LOUDNESS_STEP * (loudness - self._loudness)

        outside = scout_ratio > OUTSIDE_RATIO and evidence * scout_ratio > LOCKING_EVIDENCE
        self._outside_s = min(
            max(self._outside_s + (BLOCK_S if outside else -BLOCK_S), 0), 2 * OUTSIDE_S
        )
        self.outside_bpm = scout_bpm if self._outside_s > OUTSIDE_S else None

        if evidence > HOLDING_EVIDENCE:
            self._coasted = 0
        else:
            self._coasted += BLOCK_S / (MUSICAL_COAST_S if self._music > 0.8 else COAST_S)

        if self._silent_s > SILENCE_S or self._coasted > 1 or self.outside_bpm:
            self.locked = False
        elif evidence > LOCKING_EVIDENCE and not outside and not silent:
            self.locked = True
