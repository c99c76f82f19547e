"""How far `auto` goes."""

from typing import Literal, NamedTuple

MoodName = Literal["calm", "normal", "wild"]


class Mood(NamedTuple):
    """Light is the mean square of the colours: 1 is full white, and `wave` gives about 0.1."""

    energies: tuple[float, float]  # of the effects for a break, and for a drop
    break_light: float
    groove_lights: tuple[float, float]  # at the lowest energy, and at the highest
    drop_light: float
    burst: float  # how bright a drop's first beat is
    bar_burst: float  # and the first of each bar after it
    phrases: int  # that one look lasts


MOODS: dict[MoodName, Mood] = {
    "calm": Mood((0.05, 0.55), 0.018, (0.026, 0.075), 0.11, 0.7, 0.0, 2),
    "normal": Mood((0.15, 0.9), 0.018, (0.028, 0.11), 0.19, 1.0, 0.0, 1),
    "wild": Mood((0.25, 1.0), 0.022, (0.055, 0.16), 0.24, 1.0, 0.85, 1),
}
