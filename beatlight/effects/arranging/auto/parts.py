"""The parts of a song that `auto` plays differently, and how it tells them apart."""

from typing import Literal, NamedTuple

from beatlight.tracking import BeatState

Part = Literal["break", "verse", "chorus"]

# A chorus begins at the first of these energies, and lasts until it falls under the second.
ENTERING_ENERGY, LEAVING_ENERGY = 0.6, 0.42


class Manner(NamedTuple):
    """How one part is played, whatever the mood."""

    colours: int  # how many of the song's three
    liveliness: float  # of its effects: 0 is the mood's calmest, and 1 its wildest
    halved_from_bpm: float  # from this tempo it moves at half speed
    fade_beats: float  # from the look before


MANNERS: dict[Part, Manner] = {
    "break": Manner(2, 0.0, 96, 3.0),
    "verse": Manner(2, 0.3, 145, 1.0),
    "chorus": Manner(3, 1.0, float("inf"), 0.25),
}


def part_of(state: BeatState, showing: Part | None) -> Part:
    """Tells which part the music is in. A build counts as a break, and a drop as a chorus."""
    if state.section in ("break", "build"):
        return "break"
    is_under_way = showing == "chorus" or state.section == "drop"
    least = LEAVING_ENERGY if is_under_way else ENTERING_ENERGY
    return "chorus" if state.energy >= least else "verse"
