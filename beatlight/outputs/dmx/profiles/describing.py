"""Says in words what a mode's channels are sent, so that a person can check it against a manual."""

from collections.abc import Iterator

from beatlight.outputs.dmx.profiles.faders import Fader
from beatlight.outputs.dmx.profiles.personality import Personality, channels_at_rest
from beatlight.outputs.dmx.profiles.qxf import Mode, Profile

WIDEST_NAME = 32


def summary(personality: Personality) -> str:
    """Returns one line with a mode's length, its colours and how far it turns."""
    cell, cells, channels = personality.cells[0], len(personality.cells), len(personality.resting)
    tints = [*dict.fromkeys(tint for tint, _ in cell.leds + cell.filters)]
    colours = " ".join(tints) or ("a colour wheel" if cell.wheel else "one colour")
    parts = [f"{channels} channel{'s' * (channels > 1)}", colours]
    if cells > 1:
        parts.append(f"{cells} cells")
    for name, axis in ("pan", personality.pan), ("tilt", personality.tilt):
        if axis:
            parts.append(f"{name} 0 to {axis.degrees}")
    return ", ".join(parts)


def _faders(personality: Personality) -> Iterator[tuple[Fader, str]]:
    """Yields each channel that the show moves, with what it is used for."""
    for master in personality.masters:
        yield master, f"{master.high} while the lamp is lit, and else {master.dark}"
    for name, axis in ("pan", personality.pan), ("tilt", personality.tilt):
        for fader in axis.faders if axis else ():
            yield fader, f"{name}, or {personality.resting[fader.offset]} with no limits given"
    for number, cell in enumerate(personality.cells, 1):
        owner = f" of cell {number}" * (len(personality.cells) > 1)
        dimmers = [("brightness", cell.dimmer)] if cell.dimmer else []
        for name, fader in (*cell.leds, *cell.filters, *dimmers):
            levels = f", from {fader.low} to {fader.high}" * ({fader.low, fader.high} != {0, 255})
            if fader.is_switch:
                levels = f", as {fader.high} for on and {fader.dark} for off"
            yield fader, name + owner + levels


def channel_lines(profile: Profile, mode: Mode, personality: Personality) -> Iterator[str]:
    """Yields a line for each channel, which says what it is sent."""
    uses: dict[int | None, str] = {}
    for fader, use in _faders(personality):
        uses |= {fader.offset: use, fader.fine_offset: f"the fine part of {fader.offset + 1}"}
    for wheel in filter(None, (cell.wheel for cell in personality.cells)):
        uses[wheel.offset] = f"the nearest of {len(wheel.slots)} colours, on phrases"
    channels = channels_at_rest(profile, mode)
    width = min(max(len(channel.name) for channel in channels), WIDEST_NAME)
    for offset, (channel, level) in enumerate(zip(channels, personality.resting, strict=True)):
        capability = channel.capability_at(level)
        resting = f"stays at {level}" + (f" ({capability.text[:50]})" if capability else "")
        yield f"{offset + 1:3}  {channel.name[:width]:{width}}  {uses.get(offset, resting)}"
