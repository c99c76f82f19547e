"""The tracker's results: beats as they come, and the state between them."""

import math
from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np
from msgspec import Struct, structs
from numpy.typing import NDArray

from beatlight.tracking.bands import BAND_COUNT
from beatlight.tracking.chunks import CHUNK_S
from beatlight.tracking.half_rate import Half

SILENCE_DB = -120.0
PHRASE_BARS = 8

Section = Literal["groove", "break", "build", "drop"]


class Beat(NamedTuple):
    """A beat, announced up to 25 ms before it falls."""

    time: float  # seconds of audio
    bpm: float
    position: int  # in the bar, from 1
    confidence: float  # 0 to 1


class Count(NamedTuple):
    """How one beat is counted."""

    position: int
    half: Half

    def then(self, position: int, meter: int) -> "Count":
        """Returns the count of the next beat, which has this place in the bar."""
        return Count(position, self.half.then(position, meter))


Counts = tuple[Count, Count, Count]  # the beat before, the current one and the next
FIRST_COUNTS = (Count(4, Half.SECOND), Count(1, Half.FIRST), Count(2, Half.SECOND))


class Bank(NamedTuple):
    """All the resonators, slowest first, for displays."""

    bpm: NDArray[np.float64] = np.zeros(0)
    amplitudes: NDArray[np.float64] = np.zeros(0)  # times the tempo prior
    updated_pairs: NDArray[np.complex64] = np.zeros(0, np.complex64)  # at the last update
    age_s: float = 0.0  # from then to the moment the music is at
    home: slice = slice(0)  # those in the range of the settings
    is_limited: bool = False  # to those

    @property
    def pairs(self) -> NDArray[np.complex128]:
        """Each resonator's quadrature pair. The real part is its swing."""
        return np.asarray(self.updated_pairs * np.exp(self.bpm * (1j * math.tau / 60 * self.age_s)))

    def candidates(self, count: int = 3) -> list[tuple[float, float]]:
        """Returns the tempo and amplitude of the loudest allowed peaks, loudest first."""
        allowed = self.home if self.is_limited else slice(None)
        bpm, amplitudes = self.bpm[allowed], self.amplitudes[allowed]
        padded = np.pad(amplitudes, 1)
        peaks = np.flatnonzero((amplitudes > padded[:-2]) & (amplitudes >= padded[2:]))
        ranked = peaks[np.argsort(-amplitudes[peaks])][:count]
        return [(bpm.item(index), amplitudes.item(index)) for index in ranked]


def _silent_bands() -> NDArray[np.float32]:
    return np.zeros(BAND_COUNT, np.float32)


class BeatState(Struct, frozen=True, eq=False, kw_only=True):
    """The music at one moment. Tempo, phases and position mean something only while locked."""

    time: float = 0.0  # seconds of audio
    locked: bool = False
    bpm: float = 0.0
    confidence: float = 0.0  # 0 to 1
    beats: float = 0.0  # a running count, whole on each beat
    meter: int = 4
    level_db: float = SILENCE_DB  # RMS, relative to full scale
    clipping: bool = False
    has_music: bool = False  # with a beat or without one
    section: Section = "groove"
    energy: float = 0.5  # 0 to 1: high in a chorus or a drop, against the song so far
    phrase_start: int = 0  # the value of `beats` on which the current phrase began
    song: int = 0  # goes up when a new song has begun
    # The fields from here on serve beatlight's own effects and displays, and may change.
    counts: Counts = FIRST_COUNTS
    catch_up: float = 0.0  # beats gained over the next chunk, to close a phase error
    outside_bpm: float | None = None  # a clear tempo that the range leaves out
    bands: Callable[[], NDArray[np.float32]] = _silent_bands  # worked out only when asked for
    bank: Bank = Bank()
    drops: int = 0  # so far, since one may follow another with no break between
    skipped_looks: int = 0  # how often a person has asked for the next look

    def _public(self) -> dict[str, object]:
        names = self.__struct_fields__
        return {name: getattr(self, name) for name in (*names[: names.index("counts")], "position")}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, BeatState) and self._public() == other._public()

    def __hash__(self) -> int:
        return hash(tuple(self._public().values()))

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={value}" for name, value in self._public().items())
        return f"BeatState({fields})"

    @property
    def phase(self) -> float:
        """The phase of the beat, which runs from 0 on a beat towards 1 on the next."""
        return self.beats % 1

    @property
    def half_phase(self) -> float:
        """The phase of a two-beat cycle, from 0 on beats 1 and 3 towards 1 two beats later.

        It waits at 0 through a beat that is left over, such as the third of a waltz.
        """
        half = self.counts[1].half
        return 0.0 if half is Half.REST else (half + self.phase) / 2

    @property
    def position(self) -> int:
        """The current beat's place in the bar, from 1."""
        return self.counts[1].position

    @property
    def downbeat(self) -> int:
        """The value of `beats` on which the current bar began."""
        return self.downbeat_of(math.floor(self.beats))

    def position_of(self, beat: int) -> int:
        """Returns the place in the bar of the current beat, the one before it, or the next."""
        return self.counts[1 + beat - math.floor(self.beats)].position

    def downbeat_of(self, beat: int) -> int:
        """Returns the beat on which the bar of one of those three began."""
        return beat - self.position_of(beat) + 1

    def at(self, time: float) -> "BeatState":
        """Returns the state as it is predicted for another moment nearby."""
        ahead_s = time - self.time
        caught_up = self.catch_up * min(max(ahead_s / CHUNK_S, 0), 1)
        beats = self.beats + ahead_s * self.bpm / 60 + caught_up
        before, current, following = self.counts
        steps = math.floor(beats) - math.floor(self.beats)
        for _ in range(steps):
            after = following.then(following.position % self.meter + 1, self.meter)
            before, current, following = current, following, after
        for _ in range(-steps):
            before, current, following = self._count_before(before), before, current
        counts = (before, current, following)
        return structs.replace(self, time=time, beats=beats, counts=counts, catch_up=0.0)

    def _count_before(self, count: Count) -> Count:
        position = (count.position - 2) % self.meter + 1
        if count.half is not Half.FIRST:
            return Count(position, Half(count.half - 1))
        return Count(position, Half.REST if self.meter == 3 else Half.SECOND)
