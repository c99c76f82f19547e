"""Groups a mode's channels into cells: the parts of a lamp that each show one colour."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from beatlight.outputs.dmx.profiles.faders import Fader
from beatlight.outputs.dmx.profiles.roles import CMY, LEDS, RGB, Role, Tint
from beatlight.outputs.dmx.profiles.wheels import Wheel

Faders = Mapping[Role, Sequence[Fader]]
Heads = Sequence[Sequence[int]]
Tints = tuple[tuple[Tint, Fader], ...]


class Cell(NamedTuple):
    """One of a bar's heads, or the whole of a lamp that has one."""

    leds: Tints = ()  # they give both its colour and its brightness
    dimmer: Fader | None = None  # where there are no such LEDs
    filters: Tints = ()  # CMY, or hue and saturation
    wheel: Wheel | None = None

    @property
    def follows_colour(self) -> bool:
        """Whether it gives any colour that it is asked for, and smoothly."""
        faders = [self.dimmer, *(fader for _, fader in self.leds)]
        can_mix = bool(self.filters) or {tint for tint, _ in self.leds} >= set(RGB)
        return can_mix and not any(fader and fader.is_switch for fader in faders)


def _tints(faders: Faders, tints: Sequence[Tint]) -> Tints:
    return tuple((tint, fader) for tint in tints for fader in faders.get(tint, ()))


def _has(faders: Faders, tints: Sequence[Tint]) -> bool:
    return all(faders.get(tint) for tint in tints)


def _in_sets(faders: Faders, needed: Sequence[Tint], tints: Sequence[Tint]) -> list[Tints]:
    """Returns sets of faders that can each mix a colour.

    The first red goes with the first green, and so on. A tint that is too scarce stays off.
    """
    count = min(len(faders.get(tint, ())) for tint in needed)
    if count == 1:
        return [_tints(faders, tints)]
    plenty = [tint for tint in tints if len(faders.get(tint, ())) >= count]
    return [
        tuple(
            (tint, fader)
            for tint in plenty
            for place, fader in enumerate(faders[tint])
            if place * count // len(faders[tint]) == number
        )
        for number in range(count)
    ]


def _rgb_cells(faders: Faders, heads: Heads) -> list[Cell]:
    """Returns the cells of a lamp with red, green and blue LEDs.

    Heads come first, in the profile's order. LEDs that it puts in no head follow.
    """
    cells: list[Cell] = []
    left = faders
    # A head that holds several others stands for the whole lamp.
    for head in (each for each in heads if not any(set(it) < set(each) for it in heads if it)):
        own = {role: [it for it in found if it.offset in head] for role, found in left.items()}
        if _has(own, RGB):
            cells += map(Cell, _in_sets(own, RGB, LEDS))
            left = {role: [it for it in left[role] if it not in own[role]] for role in left}
    return [*cells, *map(Cell, _in_sets(left, RGB, LEDS))]


def _dimmed_cells(dimmers: Sequence[Fader], faders: Faders, wheels: Sequence[Wheel]) -> list[Cell]:
    """Returns a cell for each dimmer, with its filters or its colour wheel.

    Filters that there are not enough of go to the first cell, and a second wheel stays open.
    """
    filters = _in_sets(faders, CMY, CMY) or _in_sets(faders, ["hue"], ["hue", "saturation"])
    if len(dimmers) > 1 and 1 in (len(filters), len(wheels)):
        dimmers = dimmers[:1]  # they all show the one colour, so the others stay at full
    if len(wheels) != len(dimmers):
        wheels = sorted(wheels, key=lambda wheel: -len(wheel.slots))[:1]
    return [
        Cell(
            dimmer=dimmer,
            filters=filters[number] if number < len(filters) else (),
            wheel=wheels[number] if number < len(wheels) and not filters else None,
        )
        for number, dimmer in enumerate(dimmers)
    ]


def cells_of(faders: Faders, wheels: Sequence[Wheel], heads: Heads) -> list[Cell]:
    """Returns a mode's cells, or none if nothing can make the lamp lighter or darker."""
    if _has(faders, RGB):
        return _rgb_cells(faders, heads)
    masters, dimmers = faders.get("master", ()), faders.get("dimmer", ())
    mixes = wheels or _has(faders, CMY) or faders.get("hue")
    present = [tint for tint in LEDS if faders.get(tint)]
    if present and not (mixes and (masters or dimmers)):
        return list(map(Cell, _in_sets(faders, present, LEDS)))
    chosen = masters[:1] if masters and (len(dimmers) < 2 or len(wheels) == 1) else dimmers
    return _dimmed_cells(chosen or faders.get("shutter", ())[:1], faders, wheels)
