"""Counts phrases of eight bars."""

from beatlight.tracking.form.sections import BREAK_BEATS
from beatlight.tracking.state import PHRASE_BARS, Section

# From the first beat of a song to the lock, and from that of a break until it is known.
LOCKING_BEATS, BREAKING_BEATS = 2, BREAK_BEATS + 1
# A drop that is over this soon was none, and is no landmark.
SHORTEST_DROP_BEATS = 8


class Phrases:
    """Counts from a landmark: the song's last drop, or else its last break or its start."""

    def __init__(self) -> None:
        self._landmark: float | None = None  # in beats, as is the next
        self._lasting_drop: float | None = None
        self._section: Section = "groove"

    def forget(self) -> None:
        self._landmark = self._lasting_drop = None

    def follow(self, beats: float, section: Section, has_dropped: bool) -> None:
        """Moves the landmark when the section changes. Call it while there is a beat."""
        before, self._section = self._section, section
        if self._landmark is None:
            self._landmark = beats - LOCKING_BEATS
        if has_dropped:
            self._landmark = beats
        elif section == "drop" and beats - self._landmark > SHORTEST_DROP_BEATS:
            self._lasting_drop = self._landmark
        elif section != "drop" and self._lasting_drop is not None:
            # Many breaks are only a phrase's last two bars, so a drop is the better landmark.
            self._landmark = self._lasting_drop
        elif section == "break" and before in ("groove", "drop"):
            self._landmark = beats - BREAKING_BEATS

    def start(self, downbeat: int, meter: int) -> int:
        """Returns the beat on which the current phrase began, given that of the current bar."""
        if self._landmark is None:
            return downbeat
        bars = max(round((downbeat - self._landmark) / meter), 0)
        return downbeat - bars % PHRASE_BARS * meter
