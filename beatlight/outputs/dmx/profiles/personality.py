"""Works out what the show does with each channel of one mode of a lamp."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from beatlight.outputs.dmx.profiles import wording
from beatlight.outputs.dmx.profiles.cells import Cell, cells_of
from beatlight.outputs.dmx.profiles.faders import Fader, dimming_range, fader_of, switch_of
from beatlight.outputs.dmx.profiles.qxf import Channel, Mode, Profile, ProfileError
from beatlight.outputs.dmx.profiles.resting import off_level, resting_level
from beatlight.outputs.dmx.profiles.roles import TINTS, Role, role_of
from beatlight.outputs.dmx.profiles.wheels import Wheel, wheel_of
from beatlight.settings import comparable

REFUSED_KINDS = {"laser": "a laser", "smoke": "a fog machine", "hazer": "a haze machine"}
# Pan and tilt, where a profile does not say.
HEAD_DEGREES, SCANNER_DEGREES = (540, 270), (180, 90)
CENTRE = 128
# A laser's other channels only say how it shines once this kind has turned it on.
_NO_SWITCH = wording.words(r"^(?!.*dimmer).*(strob|rotat|speed|motor|auto|sound|^laser pattern$)")


class Axis(NamedTuple):
    """Pan or tilt. All the heads of a bar turn together."""

    degrees: int  # from level 0 to the highest
    faders: tuple[Fader, ...]


class Personality(NamedTuple):
    """One mode of one lamp, ready to be played. Offsets count from its address."""

    mode: str
    resting: bytes  # each channel's level where nothing below sets it
    cells: tuple[Cell, ...]
    masters: tuple[Fader, ...]  # full while any cell is lit
    pan: Axis | None
    tilt: Axis | None


def _folded(name: str) -> str:
    """Returns one form for "7 Channel", "7-channels" and "7ch"."""
    bare = re.sub(r"[\W_]+", "", comparable(name))
    return re.sub(r"(?<=\d)ch(annels?)?(mode)?$", "", bare)


def list_modes(modes: Sequence[Mode]) -> str:
    """Returns the modes' names in quotes, for a message."""
    return ", ".join(f'"{mode.name}"' for mode in modes[:30])


def find_mode(profile: Profile, name: str | None) -> Mode:
    """Returns the mode of this name or length, or the only one. The error lists them all."""
    if name is None:
        if len(profile.modes) == 1:
            return profile.modes[0]
        problem = f"{profile.title} has {len(profile.modes)} modes"
        raise ProfileError(f"{problem}; name the one it is set to: {list_modes(profile.modes)}")
    exact = [mode for mode in profile.modes if mode.name == " ".join(name.split())]
    alike = [mode for mode in profile.modes if _folded(mode.name) == _folded(name)]
    as_long = [mode for mode in profile.modes if str(len(mode.channel_names)) == _folded(name)]
    found = exact[:1] or alike or as_long
    if len(found) == 1:
        return found[0]
    raise ProfileError(f"{profile.title} has no such mode; use {list_modes(profile.modes)}")


def refuse_dangerous_kind(profile: Profile) -> None:
    """Raises `ProfileError` for a laser, a fog machine or a hazer."""
    if what := REFUSED_KINDS.get(profile.kind.lower()):
        raise ProfileError(f"is of {what}, which must not run unwatched; take it out of the lights")


def channels_at_rest(profile: Profile, mode: Mode) -> list[Channel]:
    """Returns the mode's channels, with the meanings that the others' resting levels give them."""
    channels = profile.channels_of(mode)
    chosen = (channel.capability_at(resting_level(channel)) for channel in channels)
    swaps = {
        alias.channel: profile.channels[alias.replacement]
        for capability in filter(None, chosen)
        for alias in capability.aliases
        if alias.mode == mode.name and alias.replacement in profile.channels
    }
    return [swaps.get(channel.name, channel) for channel in channels]


def _hazards_off(channels: Sequence[Channel], roles: Sequence[Role]) -> dict[int, int]:
    """Returns the levels that keep a built-in laser or fogger off, or raises `ProfileError`."""
    hazards = [offset for offset, role in enumerate(roles) if role == "hazard"]
    levels = {offset: off_level(channels[offset]) for offset in hazards}
    switches = [offset for offset in hazards if not _NO_SWITCH.search(channels[offset].name)]
    unsure = [offset for offset in switches if levels[offset] is None] if switches else hazards
    if unsure:
        name = channels[unsure[0]].name
        raise ProfileError(f'has a laser or fog ("{name}") with no level that keeps it off')
    return {offset: level or 0 for offset, level in levels.items()}


def _fader(channel: Channel, role: Role, offset: int) -> Fader | None:
    """Returns how the show can move a channel in this role, or None if it cannot."""
    if role in ("pan", "tilt"):
        return Fader(offset)
    if role == "shutter":  # it stands in for a dimmer that is missing
        return fader_of(channel, offset) if _dims(channel) else switch_of(channel, offset)
    return fader_of(channel, offset) if role in (*TINTS, "dimmer", "master") else None


def _dims(shutter: Channel) -> bool:
    """Tells whether a shutter's channel also has a range that dims."""
    dimming = dimming_range(shutter) if len(shutter.capabilities) > 1 else None
    return bool(dimming and wording.DIMS.search(dimming.text + shutter.name))


def _faders(channels: Sequence[Channel], roles: Sequence[Role]) -> dict[Role, list[Fader]]:
    """Returns each role's faders. A fine channel joins the first one that has none yet."""
    faders: dict[Role, list[Fader]] = defaultdict(list)
    for offset, (channel, role) in enumerate(zip(channels, roles, strict=True)):
        fader = None if channel.is_fine else _fader(channel, role, offset)
        if fader:
            faders[role].append(fader)
    for offset, (channel, role) in enumerate(zip(channels, roles, strict=True)):
        if channel.is_fine and role != "shutter":
            other: Role = "dimmer" if role == "master" else "master"
            coarse = faders[role] or (faders[other] if role in ("dimmer", "master") else [])
            _give_fine_channel(coarse, offset)
    return faders


def _give_fine_channel(faders: list[Fader], offset: int) -> None:
    """Pairs a fine channel with the first fader that has none.

    Fine channels come in the order of the coarse ones, straight after each or after them all.
    """
    free = [it for it in faders if it.fine_offset is None and {it.low, it.high} == {0, 255}]
    if free:
        faders[faders.index(free[0])] = free[0]._replace(fine_offset=offset)


def _wheels(channels: Sequence[Channel], roles: Sequence[Role]) -> Iterator[Wheel]:
    for offset, (channel, role) in enumerate(zip(channels, roles, strict=True)):
        wheel = wheel_of(channel, offset) if role == "wheel" and not channel.is_fine else None
        if wheel:
            yield wheel


def _dark_slots(channels: Sequence[Channel], wheels: Sequence[Wheel]) -> Iterator[Fader]:
    """Yields a switch for each colour wheel that has "off" among its colours."""
    for wheel in wheels:
        level = off_level(channels[wheel.offset])
        if level is not None:
            yield Fader(wheel.offset, wheel.slots[0].level, wheel.slots[0].level, dark=level)


def _axis(
    name: Literal["pan", "tilt"], faders: Sequence[Fader], profile: Profile, mode: Mode
) -> Axis | None:
    usual = SCANNER_DEGREES if profile.kind == "Scanner" else HEAD_DEGREES
    degrees = mode.pan_degrees or usual[0] if name == "pan" else mode.tilt_degrees or usual[1]
    return Axis(degrees, tuple(faders)) if faders else None


def personality_of(profile: Profile, mode: Mode) -> Personality:
    """Returns how to play a mode. Raises `ProfileError` if it cannot be played safely."""
    channels = channels_at_rest(profile, mode)
    roles = list(map(role_of, channels))
    resting = bytearray(map(resting_level, channels))
    for offset, level in _hazards_off(channels, roles).items():
        resting[offset] = level
    faders, wheels = _faders(channels, roles), list(_wheels(channels, roles))
    cells = cells_of(faders, wheels, mode.heads)
    if not cells:
        switches = list(_dark_slots(channels, wheels))
        own = [wheel for wheel in wheels if any(it.offset == wheel.offset for it in switches)]
        cells = [Cell(dimmer=it, wheel=wheel) for it, wheel in zip(switches, own, strict=True)]
    if not cells:
        raise ProfileError("has no channel that dims the light or turns it off")
    for fader in (*faders["pan"], *faders["tilt"]):
        resting[fader.offset] = channels[fader.offset].default or CENTRE
    dimmers = [*faders["master"], *faders["dimmer"]]
    if not dimmers:
        dimmers = [fader for fader in faders["shutter"] if not fader.is_switch]
    carriers = [cell.dimmer for cell in cells]
    return Personality(
        mode.name,
        bytes(resting),
        tuple(cells),
        tuple(fader for fader in dimmers if fader not in carriers),
        _axis("pan", faders["pan"], profile, mode),
        _axis("tilt", faders["tilt"], profile, mode),
    )


def playable_modes(profile: Profile) -> Iterator[Mode]:
    """Yields the modes that are not refused."""
    for mode in profile.modes:
        try:
            personality_of(profile, mode)
        except ProfileError:
            continue
        yield mode
