"""Finds the part of a channel that dims: many share theirs with a strobe or a reset."""

from typing import NamedTuple

from beatlight.outputs.dmx.profiles import wording
from beatlight.outputs.dmx.profiles.qxf import Capability, Channel
from beatlight.outputs.dmx.profiles.wording import words

FEWEST_STEPS = 12
_RISES = words(
    wording.DIMS.pattern, r"\b[01]\W.*100|100\W.*\b0\b|percent|\bmin\b.*\bmax|\bmax\b.*\bmin"
)
_FALLS = words(r"100\W[^\d]*\b0\b", r"\bmax\w*\W.*\bmin", r"^\W*(\w+\W+)?open\W.*\bclosed?\b")
_IS_FULL = words(r"^(full|no dim)|full (open|on)|deactivat|^\D*100 ?%[^0]*$")


class Fader(NamedTuple):
    """A channel that follows a level from 0 to 1. If `low` is `high`, it is only a switch."""

    offset: int
    low: int = 0  # for the least light
    high: int = 255  # for the most
    dark: int = 0  # for none
    fine_offset: int | None = None

    @property
    def is_switch(self) -> bool:
        return self.low == self.high


def _dims(channel: Channel, capability: Capability) -> bool:
    """Tells whether this range of the channel dims smoothly and does nothing else."""
    text = capability.text
    if not wording.is_safe(capability) or wording.is_dark(capability) or _IS_FULL.search(text):
        return False
    is_of_its_colour = channel.colour and channel.colour.lower() in text.lower()
    return capability.steps >= FEWEST_STEPS and bool(_RISES.search(text) or is_of_its_colour)


def dimming_range(channel: Channel) -> Capability | None:
    """Returns the widest range over which the channel says that it dims."""
    ranges = (each for each in channel.capabilities if _dims(channel, each))
    return max(ranges, key=lambda each: each.steps, default=None)


def switch_of(channel: Channel, offset: int) -> Fader | None:
    """Returns the channel as a switch, if it has a range for on and another for off."""
    safe = list(filter(wording.is_safe, channel.capabilities))
    on = next(filter(wording.is_open, safe), None)
    is_off = wording.is_dark if channel.group == "Shutter" else wording.is_off
    off = next((each for each in safe if is_off(each) and each is not on), None)
    return Fader(offset, on.middle, on.middle, off.low) if on and off else None


def fader_of(channel: Channel, offset: int) -> Fader | None:
    """Returns how a channel of intensity dims, or None if it has no safe way to."""
    if not channel.capabilities:
        return Fader(offset)
    if len(channel.capabilities) == 1:  # its words often list what it does in other modes
        dimming = channel.capabilities[0]
    else:
        found = dimming_range(channel)
        if found is None:
            # A colour's ranges may all be about what it does while a program runs.
            is_plain = channel.colour and all(map(wording.is_safe, channel.capabilities))
            return switch_of(channel, offset) or (Fader(offset) if is_plain else None)
        dimming = found
    low, high = dimming.low, dimming.high
    if _FALLS.search(dimming.text) and not channel.colour:
        low, high = high, low
    others = (each for each in channel.capabilities if each is not dimming)
    off = next((it for it in others if wording.is_safe(it) and wording.is_off(it)), None)
    if off and (wording.is_dark(off) or off.high < dimming.low):
        return Fader(offset, low, high, dark=off.low)
    return Fader(offset, low, high, dark=low if dimming.low == 0 or low > high else 0)
