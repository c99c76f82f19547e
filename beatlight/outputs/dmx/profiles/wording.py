"""Tells what a range of levels does.

Profiles are written by many hands. Most ranges have no preset, and some have a wrong one, so their
words count too.
"""

import re

from beatlight.outputs.dmx.profiles.qxf import Capability


def words(*patterns: str) -> re.Pattern[str]:
    """Returns a pattern that finds any of these, in any case."""
    return re.compile("|".join(patterns), re.IGNORECASE)


DIMS = words(r"dim|intensit|bright")
HAZARDS = words(r"laser|\bfog|\bsmoke|\bhaze|pyro|confetti")
_SELF_RUNNING = r"(strob|flash|puls|auto|sound|music|program|macro|show|chas|reset|rotat|laser)\w*"
# As in "no strobe" and "auto program off".
_DENIED = words(
    rf"\b(no|not|non|without|stop|disabled?)\W+(\w+\W+)?{_SELF_RUNNING}(\W+{_SELF_RUNNING})*",
    rf"({_SELF_RUNNING}\W+(\w+\W+){{0,2}}?)(off|open|stop|disabled?|(constantly )?on$)\b",
)
_HARMFUL = words(
    r"\breset", r"\b(lamp|fans?)\W+(power\W+|switch\w*\W+)?off", r"\b(shut ?down|hibernat)"
)
_RESTLESS = words(
    r"strob|\bflash|puls|random|\bauto(?!.?focus)|sound|music|audio|\bprogram|\bchas[ei]|\bshak",
    r"\d ?hz|(slow|fast)\W+(open|clos)",
)
_RESTLESS_PRESETS = ("Strobe", "Pulse", "Ramp", "GoboShake", "RotationC")
_DARK = words(
    r"^\W*((shutter|strobe|dimmer)\W+)?(closed?|black\W?out|black|dark)\W*($|\()",
    r"^\W*(all\W+)?(leds?|lights?)\W+(turn\W+)?off\b",
    r"^no (light|output)|^full dimming",
)
_OFF = words(r"\boff\b", r"^(no function|nothing|none|0 ?%$)")
_OPEN = words(r"\bopen(ed)?\b", r"\b(leds?|lights?|full|constant(ly)?)\W+on\b", r"^on\b|^full\b")
_IDLE = words(r"^\W*(no|not|none|nothing|normal|idle|safe|unused|reserved|free|off)\b", r"\boff$")
_BY_DMX = words(
    r"\bmanual (mode|control|colou?r)|^manual$|\bdmx (mode|control)|\bdimm(er|ing)( mode|$)",
    r"\brgb\w*\W+(mode|control|mix|colou?r mix|dimm)|^rgb\w*$",
)


def is_harmful(capability: Capability) -> bool:
    """Tells whether it resets the lamp, stops its bulb or its fan, or starts a laser or fog."""
    if capability.preset.startswith(("Reset", "LampOff")):
        return True
    text = _DENIED.sub("", capability.text)
    return bool(_HARMFUL.search(text) or HAZARDS.search(text))


def is_restless(capability: Capability) -> bool:
    """Tells whether the lamp then flashes, moves or plays by itself."""
    if capability.preset.startswith(_RESTLESS_PRESETS):
        return not (_DENIED.match(capability.text) or _IDLE.match(capability.text))
    return bool(_RESTLESS.search(_DENIED.sub("", capability.text)))


def is_safe(capability: Capability) -> bool:
    """Tells whether a channel may stay in this range for a whole show."""
    return not (is_harmful(capability) or is_restless(capability))


def is_dark(capability: Capability) -> bool:
    """Tells whether it shuts the light out, whatever the other channels say."""
    if _DARK.search(capability.text):
        return True
    return capability.preset == "ShutterClose" and not _OPEN.search(capability.text)


def is_off(capability: Capability) -> bool:
    """Tells whether it turns off whatever its own channel controls."""
    return is_dark(capability) or bool(_OFF.search(capability.text))


def says_open(capability: Capability) -> bool:
    """Tells whether its words say that it lets light through."""
    return bool(_OPEN.search(capability.text)) and not is_dark(capability)


def is_open(capability: Capability) -> bool:
    """Tells whether it lets a steady light through, by its words or by its preset."""
    return says_open(capability) or (capability.preset == "ShutterOpen" and not is_dark(capability))


def is_idle(capability: Capability) -> bool:
    """Tells whether it does nothing."""
    says_so = _IDLE.search(capability.text) or _DENIED.match(capability.text)
    return bool(says_so) and not is_dark(capability)


def is_by_dmx(capability: Capability) -> bool:
    """Tells whether it is the setting in which the lamp obeys its dimmer and colour channels."""
    return bool(_BY_DMX.search(capability.text))
