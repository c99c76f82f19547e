"""Decides whether there is a beat to show. Every method is called once a block."""

from beatlight.tracking.resonators import BLOCK_S

# The onset stage's opinion that this is music is smoothed over about a second.
MUSIC_STEP = 0.25
# Evidence is pulse strength times the chance of music. It takes more to lock than to stay.
LOCKING_EVIDENCE = 0.27
HOLDING_EVIDENCE = 0.08
FULL_EVIDENCE = 0.8
# Coasting must outlast a 16-beat break at 105 BPM, yet give way to talk within 12 s.
COAST_S = 9.0
# While it still sounds like music, the time passes this much more slowly.
MUSICAL_COAST_RATE = 0.35
# A lock earns its coasting, by the second of full evidence: a false one is dropped at once.
COAST_EARNED = 3.0
# Silence is 25 dB under the music's own level. Stops inside a song are shorter than this.
SILENCE_RATIO = 0.056
SILENCE_S = 3.2
LEVEL_STEP = 0.02


class Lock:
    def __init__(self) -> None:
        self.locked = False
        self.confidence = 0.0
        self._music = self._music_level = 0.0
        self._silent_s = self._coast_left_s = 0.0

    def evidence(self, strength: float, music: float) -> float:
        self._music += MUSIC_STEP * (music - self._music)
        return strength * self._music**2

    def process(self, evidence: float, level: float, forbidden: bool) -> None:
        self.confidence = min(max(evidence / FULL_EVIDENCE, 0.0), 1.0)
        if not self.locked:
            self._music_level += MUSIC_STEP * (level - self._music_level)
            self._silent_s = self._coast_left_s = 0.0
            self.locked = (
                evidence > LOCKING_EVIDENCE and not self._is_silent(level) and not forbidden
            )
            return
        if self._is_silent(level):
            self._silent_s += BLOCK_S
        else:  # one bang must not make the music after it seem silent
            self._silent_s = 0.0
            self._music_level += LEVEL_STEP * (
                min(level, 10 * self._music_level) - self._music_level
            )
        if evidence > HOLDING_EVIDENCE:
            self._coast_left_s = min(
                self._coast_left_s + COAST_EARNED * BLOCK_S * self.confidence, COAST_S
            )
        else:
            self._coast_left_s -= BLOCK_S * (MUSICAL_COAST_RATE if self._music > 0.8 else 1)
        self.locked = self._silent_s < SILENCE_S and self._coast_left_s >= 0 and not forbidden

    def _is_silent(self, level: float) -> bool:
        return level <= SILENCE_RATIO * self._music_level
