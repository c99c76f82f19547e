"""Decides whether there is a beat to show. It is asked once an update."""

from beatlight.tracking.resonators import UPDATE_S

# The onset stage's chance of music is averaged over a few updates, to outlast a moment's error.
MUSIC_STEP = 0.4
# Evidence is the pulse's strength times that chance to this power, so a strong pulse counts for
# little while the stage has doubts.
MUSIC_POWER = 5.4
# This much locks, and with less a lock coasts. Full evidence is a confidence of 1.
ENOUGH_EVIDENCE = 0.07
FULL_EVIDENCE = 0.8
# With the time that the stage takes to change its mind, this gives way to talk within 12 s.
COAST_S = 7.0
# While it may well still be music, that time passes more slowly, to outlast a break of 32 beats.
MAYBE_MUSIC, MUSICAL_COAST_RATE = 0.25, 0.28
# A lock earns this many seconds of coasting for each of full evidence: a false one ends at once.
COAST_EARNED = 1.5
# A gap is 22 dB under the music's own level, which is averaged over ten seconds, or one
# while there is no lock.
GAP_RATIO = 0.082
LEVEL_STEP, IDLE_LEVEL_STEP = 0.02, 0.25
# Stops inside a song are shorter than this. Beats that go on in it mean only a lower volume.
SILENCE_S = 3.2
BEATLESS_S = 1.25


class Lock:
    """Locks when a pulse is heard in music, and coasts for a while when it goes missing."""

    def __init__(self) -> None:
        self.locked = False
        self.confidence = 0.0
        self.music_chance = self._music_level = 0.0
        self._gap_s = self._coast_left_s = 0.0

    def is_gap(self, level: float) -> bool:
        """Tells whether this level is so far under the music's that the music has paused."""
        return level <= GAP_RATIO * self._music_level

    def process(self, strength: float, music: float, level: float, beatless_s: float) -> None:
        """Updates `locked` and `confidence` from the pulse's strength and the chance of music.

        `beatless_s` is the time since an accent last fell on the flywheel's beat.
        """
        self.music_chance += MUSIC_STEP * (music - self.music_chance)
        evidence = strength * self.music_chance**MUSIC_POWER
        has_beat = evidence > ENOUGH_EVIDENCE
        self.confidence = min(max(evidence / FULL_EVIDENCE, 0.0), 1.0)
        if not self.locked:
            self._music_level += IDLE_LEVEL_STEP * (level - self._music_level)
            self._gap_s = self._coast_left_s = 0.0
            self.locked = has_beat and not self.is_gap(level)
            return
        self._gap_s = self._gap_s + UPDATE_S if self.is_gap(level) else 0.0
        # One bang must not make the music after it seem a gap.
        self._music_level += LEVEL_STEP * (min(level, 10 * self._music_level) - self._music_level)
        if has_beat:
            earned_s = COAST_EARNED * UPDATE_S * self.confidence
            self._coast_left_s = min(self._coast_left_s + earned_s, COAST_S)
        else:
            rate = MUSICAL_COAST_RATE if self.music_chance > MAYBE_MUSIC else 1
            self._coast_left_s -= rate * UPDATE_S
        is_silent = self._gap_s >= SILENCE_S and beatless_s >= BEATLESS_S
        self.locked = self._coast_left_s >= 0 and not is_silent
