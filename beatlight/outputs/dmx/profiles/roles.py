"""Tells what the show can use a channel for."""

from typing import Literal, get_args

from beatlight.outputs.dmx.profiles.faders import dimming_range
from beatlight.outputs.dmx.profiles.qxf import Channel
from beatlight.outputs.dmx.profiles.wording import DIMS, HAZARDS, is_dark, words

# A channel of one colour of LED, of one subtractive filter, or of one part of a hue.
Tint = Literal[
    "red", "green", "blue", "white", "amber", "uv",
    "cyan", "magenta", "yellow",
    "hue", "saturation",
]  # fmt: skip
Role = Tint | Literal["dimmer", "master", "pan", "tilt", "wheel", "shutter", "hazard", "other"]

TINTS: tuple[Tint, ...] = get_args(Tint)
RGB: tuple[Tint, ...] = ("red", "green", "blue")
CMY: tuple[Tint, ...] = ("cyan", "magenta", "yellow")
LEDS: tuple[Tint, ...] = (*RGB, "white", "amber", "uv")

PRESET_ROLES: dict[str, Role] = {
    **{f"intensity{tint}": tint for tint in TINTS},
    "intensitydimmer": "dimmer",
    "intensitymasterdimmer": "master",
    "intensityvalue": "master",
    "positionpan": "pan",
    "positiontilt": "tilt",
}
# Profiles file much under Intensity, Pan and Tilt that is none of them.
_DIMMER = words(r"dim|intensit|bright|master|shutter|^(light|lamp|ch|channel|output)\W*\d*$")
_NO_DIMMER = words(r"curve|mode$|^[^/]*(speed|fade|time|chase|program|effect|preset|sensitiv)")
_MASTER = words(r"master dimmer")
_NO_TINT = words(r"\bct[obc]\b|temperature|\btone\b|^\w+ presets?$|^mode\b|^auto")
_NO_AXIS = words(r"contin|endless|infinit|macro|offset|control|speed|rotat")


def _is_a_dimmer_among_programs(channel: Channel) -> bool:
    """Tells whether it dims, although the profile files it under another group."""
    if not (channel.capabilities and DIMS.search(channel.name)):
        return False
    first = channel.capabilities[0]
    return bool(dimming_range(channel) if is_dark(first) else _MASTER.match(first.text))


def _role_by_group(channel: Channel) -> Role:
    """Returns the role of a channel that has no preset for one."""
    if channel.group in ("Pan", "Tilt"):
        if len(channel.capabilities) > 1 or _NO_AXIS.search(channel.name):
            return "other"
        return "pan" if channel.group == "Pan" else "tilt"
    colour = channel.colour.lower()
    is_named_for_it = channel.group == "Effect" and colour in channel.name.lower()
    if colour and (channel.group == "Intensity" or is_named_for_it):
        return PRESET_ROLES.get(f"intensity{colour}", "other")
    if channel.group == "Intensity":
        is_dimmer = _DIMMER.search(channel.name) and not _NO_DIMMER.search(channel.name)
        return "dimmer" if is_dimmer else "other"
    if channel.group == "Shutter":
        return "shutter"
    if _is_a_dimmer_among_programs(channel):
        return "dimmer"
    return "wheel" if channel.group == "Colour" else "other"


def role_of(channel: Channel) -> Role:
    """Returns what the show can use a channel for."""
    if HAZARDS.search(channel.name):
        return "hazard"
    if channel.preset == "IntensityLightness" and DIMS.search(channel.name):  # the I of HSI
        return "master"
    role = PRESET_ROLES.get(channel.preset.lower()) or _role_by_group(channel)
    if role in (*TINTS, "dimmer") and _NO_TINT.search(channel.name):
        return "other"
    return role
