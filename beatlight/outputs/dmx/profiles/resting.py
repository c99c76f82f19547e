"""Chooses the level at which a channel stays when the show has no use for it.

That is not always 0, at which many a shutter is closed and some bulbs are put out.
"""

from collections.abc import Callable

from beatlight.outputs.dmx.profiles import wording
from beatlight.outputs.dmx.profiles.faders import fader_of
from beatlight.outputs.dmx.profiles.qxf import Capability, Channel
from beatlight.outputs.dmx.profiles.wording import words

FULL = 255
# The figures are already smooth, so the motors must follow them as fast as they can.
PRESET_LEVELS = {
    "SpeedPanTiltSlowFast": FULL,
    "SpeedPanSlowFast": FULL,
    "SpeedTiltSlowFast": FULL,
    "SpeedPanTiltFastSlow": 0,
    "SpeedPanFastSlow": 0,
    "SpeedTiltFastSlow": 0,
    "ShutterIrisMinToMax": FULL,
    "ShutterStrobeSlowFast": 0,
    "ShutterStrobeFastSlow": 0,
}
_STROBE_LEDS = words(r"strobe leds?\b")
_MOTORS = words(r"\bpan|\btilt|p/t|x/y|\bmove")
_NOT_MOTORS = words(r"macro|program|auto|shak|rotat|contin")
_SLOW_TO_FAST = words(r"slow.*fast", r"\bmin.*\bmax")
_CLOSED_TO_OPEN = words(r"\bclosed?\b.*\bopen", r"\bmin.*\bmax", r"small.*(large|big)")

Test = Callable[[Capability], bool]


def _first(channel: Channel, *tests: Test) -> int | None:
    """Returns a level of the safe range that passes the earliest test, by choice the default."""
    safe = list(filter(wording.is_safe, channel.capabilities))
    for test in tests:
        passing = list(filter(test, safe))
        if channel.capability_at(channel.default) in passing:
            return channel.default
        if passing:
            return passing[0].middle
    return None


def _shutter_level(channel: Channel) -> int | None:
    """Returns a level at which a shutter is open and steady, if there is one.

    A profile's own mark on a range is the best evidence, and the words come after it.
    """
    if _STROBE_LEDS.search(channel.name):  # they have no dimmer, and "on" would outlast the show
        return off_level(channel)
    level = _first(
        channel,
        lambda each: each.preset == "ShutterOpen" and wording.says_open(each),
        lambda each: each.preset == "ShutterOpen" and wording.is_open(each),
        wording.is_open,
        wording.is_idle,
    )
    if level is None and len(channel.capabilities) > 1:
        dimmer = fader_of(channel, 0)
        return dimmer.high if dimmer else None
    return level


def _runs_upwards(channel: Channel, usual: Capability) -> bool:
    """Tells whether it is a motor speed or an iris whose useful end is the top of its range."""
    if channel.group == "Speed":
        is_motors = _MOTORS.search(channel.name) and not _NOT_MOTORS.search(channel.name)
        return bool(is_motors and _SLOW_TO_FAST.search(usual.text))
    return "iris" in channel.name.lower() and bool(_CLOSED_TO_OPEN.search(usual.text))


def _level_away_from(channel: Channel, usual: Capability) -> int | None:
    """Returns a better level than the default, if that one is unsafe or dark."""
    if not wording.is_safe(usual):
        tests = wording.is_by_dmx, wording.is_idle, wording.is_open, wording.is_dark
        level = _first(channel, *tests)
        return _unlisted_level(channel) if level is None and wording.is_harmful(usual) else level
    if wording.is_dark(usual) and channel.group in ("Gobo", "Beam"):
        return _first(channel, wording.is_open)
    # On a channel of macros, "blackout" mostly means that there is none, and "white" is one.
    if wording.is_dark(usual) or (usual.text.lower() == "off" and "mode" in channel.name.lower()):
        return _first(channel, wording.is_by_dmx)
    return None


def resting_level(channel: Channel) -> int:
    """Returns the level that lets light out, and starts nothing of the lamp's own."""
    if channel.preset in PRESET_LEVELS:
        return PRESET_LEVELS[channel.preset]
    usual = channel.capability_at(channel.default)
    if usual and wording.is_safe(usual) and _runs_upwards(channel, usual):
        return usual.high
    level = _shutter_level(channel) if channel.group == "Shutter" and not channel.is_fine else None
    if level is None and usual:
        level = _level_away_from(channel, usual)
    return channel.default if level is None else level


def _unlisted_level(channel: Channel) -> int:
    """Returns the lowest level that is in no range, or else 0.

    A channel that lists only its reset does nothing at the other levels.
    """
    return next((level for level in range(256) if not channel.capability_at(level)), 0)


def off_level(channel: Channel) -> int | None:
    """Returns a level at which the channel says that its own light is off, if there is one."""
    if not channel.capabilities:
        return 0 if channel.preset.startswith("Intensity") else None
    return _first(channel, wording.is_off)
