"""Tells groove, break, build and drop apart, by each level against those of the last minute."""

import math
from bisect import bisect, insort
from collections import deque

from beatlight.tracking.form.energy import SongLevels
from beatlight.tracking.form.registers import BASS, BEATS, MIDDLE, TREBLE, UPDATE_S, Decibels
from beatlight.tracking.state import Section

# The full sound is this high among the last minute's bars. So a volume that has been turned down
# stops counting as a break within 45 s.
FULL_MEMORY_S, FULL_RANK = 60, 0.75
# A break is this far under the full sound, in the bass or in all the registers together...
BREAK_BASS_DB, BREAK_LOUDNESS_DB = 6.0, 4.5
# ... for this many beats in a row, which a fill of one bar is not.
BREAK_BEATS = 6
# It ends with a bar that lacks no more than this share of that.
ENDING_LACK = 0.5
# In a build the upper registers gain this much a bar, for two bars running.
BUILD_DB_PER_BAR = 1.3
# A build that leads nowhere ends once it has not risen for this long.
STALLED_BUILD_S = 10.0
DROP_BEATS = 32
# The energy is at least the first of these in a drop's first bar, which the levels lag behind.
# A drop that ends a break is the height of its song, and keeps at least the second.
DROP_ENERGY, LASTING_DROP_ENERGY = 0.8, 0.6
# A low note in a break rises as a drop does, but stays further than this under the full bass.
FAINTEST_DROP_DB = 10.0
# If the bass is soon this far down again for two beats, it was one blow and no drop.
OTHER_BASS_DB = 6.0
BAR = 4


def _mean(values: list[float]) -> float:
    return sum(values) / len(values)


class _Recent:
    """Keeps the latest values, to give their quantiles."""

    def __init__(self, seconds: float) -> None:
        self._most = round(seconds / UPDATE_S)
        self._values: deque[float] = deque()
        self._ranked: list[float] = []

    def add(self, value: float) -> None:
        self._values.append(value)
        insort(self._ranked, value)
        if len(self._values) > self._most:
            del self._ranked[bisect(self._ranked, self._values.popleft()) - 1]

    def at(self, rank: float) -> float:
        return self._ranked[int(rank * len(self._ranked))] if self._ranked else -math.inf


class Sections:
    """A state machine for the section, which also keeps the energy and counts the drops."""

    def __init__(self) -> None:
        self.section: Section = "groove"
        self.energy = 0.5
        self.drops = 0
        self.begin_song()
        self._any_songs_bass = _Recent(FULL_MEMORY_S)
        self._before_drop: Section = "groove"
        self._drop_beats = self._drop_bass_db = self._stalled_s = 0.0

    def begin_song(self) -> None:
        """Forgets the last song's levels, so that a quieter song is not taken for a break."""
        self._bass, self._loudness = _Recent(FULL_MEMORY_S), _Recent(FULL_MEMORY_S)
        self._song_levels = SongLevels()

    def drop(self, levels: Decibels) -> None:
        """Begins a drop."""
        self._before_drop = "groove" if self.section == "drop" else self.section
        self._drop_bass_db = float(levels[0, BASS])
        self.section, self._drop_beats = "drop", 0.0
        self.drops, self.energy = self.drops + 1, max(self.energy, DROP_ENERGY)

    def may_drop(self, levels: Decibels) -> bool:
        """Tells whether the bass is heavy enough for a drop to begin now.

        The first beats of a drop all sound like one, so there it must be far heavier still.
        """
        if not self._is_early_in_a_drop():
            return bool(levels[0, BASS] > self._any_songs_bass.at(FULL_RANK) - FAINTEST_DROP_DB)
        return self._drop_beats > 2 and levels[0, BASS] > self._drop_bass_db + OTHER_BASS_DB

    def _is_early_in_a_drop(self) -> bool:
        return self.section == "drop" and self._drop_beats < BEATS

    def rest(self) -> None:
        """Resets the section and the energy while there is no music."""
        self.section, self.energy = "groove", 0.0

    def update(self, levels: Decibels, bpm: float, level_beats: float) -> None:
        """Takes a reading, and updates the section and the energy.

        One beat of the music is `level_beats` of those in `levels`.
        """
        by_beat = levels[:BEATS].tolist()
        bass = [beat[BASS] for beat in by_beat]
        loudness = [sum(beat[BASS : TREBLE + 1]) / 4 for beat in by_beat]
        bar_bass_db, bar_db = _mean(bass[:BAR]), _mean(loudness[:BAR])
        self._bass.add(bar_bass_db)
        self._any_songs_bass.add(bar_bass_db)
        self._loudness.add(bar_db)
        self._drop_beats += UPDATE_S * bpm / 60
        self.energy = self._song_levels.energy(levels)
        if self.section == "drop" and self._drop_beats < BAR:
            self.energy = max(self.energy, DROP_ENERGY)
        elif self.section == "drop" and self._before_drop != "groove":
            self.energy = max(self.energy, LASTING_DROP_ENERGY)
        if self._is_early_in_a_drop() and max(bass[:2]) < self._drop_bass_db - OTHER_BASS_DB:
            self.section = self._before_drop
            return
        if self.section == "drop" and self._drop_beats < 3:
            # Its first beat had only begun when it was announced, so most of `levels` is break.
            self._drop_bass_db = max(self._drop_bass_db, bass[0])
            return

        span = min(round(BREAK_BEATS * level_beats), BEATS)
        is_thin = self._lack(max(bass[:span]), max(loudness[:span])) > 1
        is_full = self._lack(bar_bass_db, bar_db) < ENDING_LACK
        upper = [(beat[MIDDLE] + beat[TREBLE]) / 2 for beat in by_beat]
        latest, before, first = (_mean(upper[bar * BAR :][:BAR]) for bar in range(3))
        is_rising = min(latest - before, before - first) > BUILD_DB_PER_BAR
        self._stalled_s = 0.0 if is_rising else self._stalled_s + UPDATE_S
        self.section = self._next(is_thin, is_full, is_rising)

    def _lack(self, bass_db: float, loudness_db: float) -> float:
        """Returns how far these levels are under the full sound, where 1 is enough for a break."""
        bass_lack = (self._bass.at(FULL_RANK) - bass_db) / BREAK_BASS_DB
        return max(bass_lack, (self._loudness.at(FULL_RANK) - loudness_db) / BREAK_LOUDNESS_DB)

    def _next(self, is_thin: bool, is_full: bool, is_rising: bool) -> Section:
        if self.section in ("groove", "drop"):
            if is_thin:
                return "break"
            return self.section if self._drop_beats < DROP_BEATS else "groove"
        if is_full and not is_thin:
            return "groove"
        is_building = self.section == "build" and self._stalled_s < STALLED_BUILD_S
        return "build" if is_rising or is_building else "break"
