"""Notices a new song: by a pause before it, by its tempo or, in a DJ's mix, by its key."""

import math

import numpy as np
from numpy.typing import NDArray

from beatlight.tracking.bands import BAND_CENTRES_HZ, BAND_COUNT
from beatlight.tracking.form.registers import UPDATE_S

# With no beat for this long the song is over, unless its tempo comes back.
PAUSE_S = 2.0
LONGEST_PAUSE_S = 20.0
# A tempo this far from the song's own, for this long, is another song's. The song's own follows
# a pitch fader within some three seconds.
OTHER_TEMPO_OCTAVES, OTHER_TEMPO_S = 0.04, 3.0
TEMPO_STEP = 0.16
# In its first moments the tracker may still change its mind.
SHORTEST_SONG_S = 15.0
# The notes of the last 20 s are compared with those of the minute before.
RECENT_UPDATES, FEWEST_UPDATES, MOST_UPDATES = 40, 100, 160
# A cosine. A song that changes key may fall to 0, and about one mix in three falls under this.
OTHER_KEY = -0.1
SEMITONE_BANDS = range(16, 52)
FLOOR = 0.01


def _chroma_matrix() -> NDArray[np.float32]:
    """Returns a matrix that sums, over the octaves, how far each note stands out."""
    matrix = np.zeros((BAND_COUNT, 12), np.float32)
    for band in SEMITONE_BANDS:
        note = round(12 * math.log2(BAND_CENTRES_HZ[band] / 440)) % 12
        matrix[band - 1 : band + 2, note] += (-0.5, 1, -0.5)
    return matrix


class Songs:
    """Counts the songs. `number` goes up when a new one has begun."""

    def __init__(self) -> None:
        self.number = 0
        self._to_chroma = _chroma_matrix()
        self._chroma = np.zeros((MOST_UPDATES, 12), np.float32)  # latest first
        self._updates = 0
        self._octaves = self._other_tempo_s = self._silent_s = 0.0
        self._beatless_s = math.inf

    def update(self, bpm: float | None, has_music: bool, bands: NDArray[np.float32]) -> bool:
        """Takes the tempo while there is a beat. Returns whether a song has just begun."""
        if bpm is None:
            self._beatless_s += UPDATE_S
            self._silent_s += UPDATE_S * (not has_music)
            return False
        octaves = math.log2(bpm)
        if self._updates * UPDATE_S < SHORTEST_SONG_S:
            self._octaves = octaves
        apart = (octaves - self._octaves + 0.5) % 1 - 0.5  # half or double is the same song
        is_other_tempo = abs(apart) > OTHER_TEMPO_OCTAVES
        self._other_tempo_s = self._other_tempo_s + UPDATE_S if is_other_tempo else 0.0
        if not is_other_tempo:
            self._octaves += TEMPO_STEP * apart
        is_new = (
            self._silent_s >= PAUSE_S
            or self._beatless_s >= (PAUSE_S if is_other_tempo else LONGEST_PAUSE_S)
            or self._other_tempo_s >= OTHER_TEMPO_S
            or self._is_in_another_key(bands)
        )
        self._beatless_s = self._silent_s = 0.0
        if is_new:
            self.number, self._updates = self.number + 1, 0
        return is_new

    def _is_in_another_key(self, bands: NDArray[np.float32]) -> bool:
        chroma, summed = self._chroma, bands.sum(axis=0)
        chroma[1:] = chroma[:-1]
        chroma[0] = np.log(summed + (FLOOR * summed.mean() + 1e-12)).dot(self._to_chroma)
        self._updates += 1
        if self._updates < FEWEST_UPDATES or self._updates % 4:
            return False
        recent = chroma[:RECENT_UPDATES].sum(axis=0)
        before = chroma[RECENT_UPDATES : self._updates].sum(axis=0)
        return bool(recent @ before < OTHER_KEY * math.sqrt((recent @ recent) * (before @ before)))
