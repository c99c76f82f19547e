"""Hears the pause between two songs, so that the second one's start is not taken for a drop."""

import math

from beatlight.tracking.form.registers import BASS, TREBLE, UPDATE_S, Decibels

# A pause is quiet in every register, against the fullest sound, which a riser of noise is not...
QUIET_DB = 8.0
# ... and the onset stage has doubted for this long that it is music, which outlasts a bar's rest.
DOUBTED_MUSIC, SHORTEST_PAUSE_S = 0.5, 1.0
# A break may sound like loud noise, but not for longer than this.
LONGEST_BREAK_S = 30.0
# For this long after a pause, bass that comes in belongs to the song's opening.
OPENING_S = 5.0


class Pauses:
    """Keeps the time since the last pause."""

    def __init__(self) -> None:
        self._quiet_s = self._since_pause_s = 0.0
        self._since_music_s = math.inf

    @property
    def is_opening(self) -> bool:
        """Whether there is a pause, or a song has only just begun after one."""
        return self._since_pause_s < OPENING_S

    def update(self, lacks: Decibels, music_chance: float, has_music: bool) -> None:
        """Takes how far each register is under its fullest, and what is known of the music."""
        is_quiet = music_chance < DOUBTED_MUSIC and lacks[BASS : TREBLE + 1].min() > QUIET_DB
        self._quiet_s = self._quiet_s + UPDATE_S if is_quiet else 0.0
        self._since_music_s = 0.0 if has_music else self._since_music_s + UPDATE_S
        is_pause = self._quiet_s >= SHORTEST_PAUSE_S or self._since_music_s > LONGEST_BREAK_S
        self._since_pause_s = 0.0 if is_pause else self._since_pause_s + UPDATE_S
