"""Each effect as a figure for lamps: which of them a beat strikes, and in which colours."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from beatlight.effects.base import EffectSettings
from beatlight.effects.drawing.colours import Colours, whitened
from beatlight.effects.drawing.palettes import Palette

# More lamps than this play in groups, so that none waits for longer than a bar.
MOST_GROUPS = 4
# A beat that is played lightly has this strength.
LIGHTLY = 0.86
# Multiples of it are spread evenly and never repeat, so they serve as chance.
GOLDEN_RATIO = (5**0.5 - 1) / 2

Numbers = NDArray[Any]  # one for each lamp


class Turn(NamedTuple):
    """One beat that the lamps play."""

    number: int  # a running count of turns
    bar: int  # a running count of bars
    step: int  # within the bar, from 0
    steps: int  # that the bar has
    lamps: NDArray[np.intp]  # 0, 1, 2 and so on, from left to right
    palette: Palette

    @property
    def size(self) -> int:
        """How many lamps there are."""
        return len(self.lamps)

    @property
    def groups(self) -> int:
        return min(self.size, MOST_GROUPS)

    @property
    def places(self) -> Numbers:
        """Each lamp's place, from 0 at the left to 1 at the right."""
        return self.lamps / max(self.size - 1, 1)

    @property
    def rings(self) -> Numbers:
        """How many lamps lie between each and the middle. Of two, the left is the middle."""
        return np.abs(2 * self.lamps - (self.size - 1)) // 2 if self.size > 2 else self.lamps

    def colours(self, numbers: Numbers | int) -> Colours:
        """Returns the palette's colours with these numbers, going round and round."""
        colours = self.palette.colours
        return np.asarray(colours[(numbers + 0 * self.lamps) % len(colours)])

    def blend(self, laps: Numbers) -> Colours:
        """Returns colours from a walk along the palette and back, which is one lap."""
        return self.palette.vivid(1 - np.abs(1 - 2 * (laps % 1)))

    def chances(self) -> Numbers:
        """Returns a number from 0 to 1 for each lamp. They seem random, but a preview repeats."""
        return np.asarray((self.number + 1) * GOLDEN_RATIO * (1 + self.lamps * 2**0.5) % 1)

    def scattered(self, groups: int) -> Numbers:
        """Chooses one lamp in so many, in a jumbled order that leaves none out."""
        order = np.argsort(self.lamps * GOLDEN_RATIO % 1)
        return np.asarray((order - self.number) % min(groups, self.size) == 0)

    def accented(self, chosen: Numbers) -> Numbers:
        """Strikes the chosen lamps. A lamp that is alone marks the downbeat with its strength."""
        is_light = self.size == 1 and self.step > 0
        return chosen * (LIGHTLY if is_light else 1.0)


# For each lamp: how hard it is struck, from 0 for not at all to 1; and its colour if it is.
Strike = tuple[Numbers, Colours]


def _pulse(turn: Turn) -> Strike:
    """All strike together, and the colours move on by one lamp with each bar."""
    return np.ones(turn.size), turn.colours(turn.lamps + turn.bar)


def _wave(turn: Turn) -> Strike:
    """The left half strikes, then the right, in the colours of the wave's two edges."""
    side = turn.number % 2
    chosen = (turn.places > 0.5) == side if turn.size > 1 else np.ones(1)
    return chosen, turn.colours(-((side + turn.bar // 2) % 2))


def _bounce(turn: Turn) -> Strike:
    """One light goes to the far end and comes back."""
    last = turn.groups - 1
    group = last - abs(last - turn.number % max(2 * last, 1))
    chosen = turn.lamps * turn.groups // turn.size == group
    return turn.accented(chosen), turn.colours(turn.number // max(last, 1))


def _ripple(turn: Turn) -> Strike:
    """The downbeat strikes all, and then the light spreads from the middle."""
    rings = min(turn.rings.max() + 1, max(turn.steps - 1, 1))
    chosen = (turn.rings * rings // (turn.rings.max() + 1) == (turn.step - 1) % rings) * LIGHTLY
    return np.maximum(chosen, turn.step == 0), turn.colours(turn.rings + turn.bar)


def _chase(turn: Turn) -> Strike:
    """The light steps to the right, and takes a new colour with each bar."""
    return turn.accented((turn.lamps - turn.number) % turn.groups == 0), turn.colours(turn.bar)


def _torch(turn: Turn) -> Strike:
    """Every lamp flares by its own amount, and the higher a flame the hotter its colour."""
    heat = turn.chances()
    strengths = LIGHTLY + (1 - LIGHTLY) * heat
    return strengths / strengths.max() ** (turn.size > 1), turn.palette.vivid(heat)


def _comets(turn: Turn) -> Strike:
    """Two lights of different colours circle in opposite ways."""
    if turn.size < MOST_GROUPS:
        chosen = turn.lamps == turn.number % turn.size
        return turn.accented(chosen), turn.colours(-(turn.number // turn.size % 2))
    rightwards = (turn.lamps - turn.number) % turn.size == 0
    return rightwards | rightwards[::-1], turn.colours(np.where(rightwards, 0, -1))


def _wipe(turn: Turn) -> Strike:
    """A new colour covers the lamps in two beats, from each side in turn."""
    if turn.size == 1:
        return np.ones(1), turn.colours(turn.number)
    sweep, half = divmod(turn.number, 2)
    return (turn.places > 0.5) == (half + sweep) % 2, turn.colours(sweep)


def _sparks(turn: Turn) -> Strike:
    """The middle strikes on beats 1 and 3, and the others answer white-hot."""
    is_middle = turn.rings <= turn.rings.max() // 2
    if turn.step % 2 == 0:
        return is_middle, turn.colours(turn.bar)
    hot = whitened(turn.palette.vivid(turn.chances()), np.full(turn.size, 0.45, np.float32))
    return ~is_middle | (turn.size == 1), hot


def _fill(turn: Turn) -> Strike:
    """More lamps join with each beat, until the bar's last strikes them all."""
    share = (turn.step + 1) / turn.steps
    lamps = turn.lamps[:: -1 if turn.bar % 2 else 1]
    strength = 1 if turn.size >= turn.steps else LIGHTLY + (1 - LIGHTLY) * share
    return (lamps < share * turn.size) * strength, turn.colours(turn.bar)


def _plasma(turn: Turn) -> Strike:
    """Neighbours take turns, while the colours flow along them."""
    chosen = (turn.lamps + turn.number) % min(turn.size, 2) == 0
    return turn.accented(chosen), turn.blend(turn.places / 2 + turn.number / 11)


def _beams(turn: Turn) -> Strike:
    """Neighbours take turns sharply, in two colours that change with the bar."""
    chosen = (turn.lamps + turn.number) % min(turn.size, 2) == 0
    return chosen, turn.colours(turn.number % 2 + turn.bar)


def _tunnel(turn: Turn) -> Strike:
    """All strike together, and each beat moves the colours outwards."""
    return np.ones(turn.size), turn.colours(turn.number - turn.rings)


def _rain(turn: Turn) -> Strike:
    """A drop lands on one lamp in three."""
    return turn.accented(turn.scattered(3)), turn.palette.vivid(turn.chances())


def _stars(turn: Turn) -> Strike:
    """One lamp in four comes out, and fades slowly."""
    return turn.accented(turn.scattered(4)), turn.colours(turn.lamps + turn.number // 4)


def _aurora(turn: Turn) -> Strike:
    """All swell on the downbeat, and sway lightly from side to side between."""
    sway = ((turn.lamps + turn.number) % min(turn.size, 2) == 0) * LIGHTLY
    return np.maximum(sway, turn.step == 0), turn.blend(turn.places / 3 + turn.number / 32)


class Figure(NamedTuple):
    """How one effect plays on lamps."""

    strike: Callable[[Turn], Strike]
    fall_turns: float  # until a lamp that was struck is at rest again
    rest: float  # its level then, which keeps its colour in sight


# By the effect's name. One that is not here needs no beat, and draws on lamps as on a short strip.
FIGURES = {
    "wave": Figure(_wave, 1.6, 0.45),
    "pulse": Figure(_pulse, 1.0, 0.38),
    "bounce": Figure(_bounce, 1.8, 0.45),
    "ripple": Figure(_ripple, 1.2, 0.48),
    "chase": Figure(_chase, 2.0, 0.45),
    "torch": Figure(_torch, 1.0, 0.54),
    "comets": Figure(_comets, 2.0, 0.38),
    "wipe": Figure(_wipe, 1.2, 0.56),
    "sparks": Figure(_sparks, 1.4, 0.38),
    "fill": Figure(_fill, 1.2, 0.48),
    "plasma": Figure(_plasma, 1.8, 0.56),
    "beams": Figure(_beams, 1.3, 0.32),
    "tunnel": Figure(_tunnel, 1.0, 0.48),
    "rain": Figure(_rain, 2.0, 0.48),
    "stars": Figure(_stars, 3.0, 0.45),
    "aurora": Figure(_aurora, 1.2, 0.54),
}
# The keys of an effect that say how long its light lingers. Changing one changes the fall as much.
LINGERING_KEYS = ("decay_beats", "tail_beats", "tail", "fade_beats", "travel_beats")


def figure_of(settings: EffectSettings) -> Figure | None:
    """Returns the effect's figure, if it has one."""
    figure, usual = FIGURES.get(settings.name), type(settings)()
    for key in LINGERING_KEYS:
        if figure and hasattr(settings, key):
            longer = getattr(settings, key) / getattr(usual, key)
            figure = figure._replace(fall_turns=figure.fall_turns * longer)
    return figure
