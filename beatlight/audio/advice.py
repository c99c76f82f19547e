"""Gives advice on a microphone that is silent, too quiet or too loud."""

import sys

from beatlight.board import Board

MIXERS = {"darwin": "System Settings, Sound, Input", "win32": "Settings, System, Sound, Input"}
PERMISSIONS = {
    "darwin": "let this terminal use it (System Settings, Privacy & Security, Microphone)",
    "win32": "let desktop apps use it (Settings, Privacy & security, Microphone)",
}
ENHANCEMENTS = (
    "switch off its audio enhancements, which remove music as noise "
    "(Settings, System, Sound, then the microphone)"
)


def _is_i2s(name: str) -> bool:
    """Tells whether the device is an I2S microphone. ALSA's `default` may stand for one."""
    cards = Board().text("/proc/asound/cards") if name in ("default", "sysdefault") else ""
    return "googlevoice" in f"{name} {cards}".lower() and "USB" not in cards


def level_advice(name: str, too_loud: bool) -> str:
    """Says what to do about a microphone that is too loud or too quiet."""
    move = "move it away from the loudspeakers" if too_loud else "move it closer"
    if _is_i2s(name):
        return f"{move}; an I2S microphone has no level to set"
    mixer = MIXERS.get(sys.platform, "alsamixer, F4")
    advice = f"{'lower' if too_loud else 'raise'} its capture level ({mixer}), or {move}"
    return f"{advice}, and {ENHANCEMENTS}" if sys.platform == "win32" and not too_loud else advice


def opening_advice() -> str:
    """Says what to do about a microphone that is listed but will not open."""
    steps = PERMISSIONS.get(sys.platform), "close other programs that use it"
    return ", ".join(filter(None, steps)) + ", or pick another from `beatlight devices`"


def no_music_hint() -> str:
    """Says why a working microphone may hear no beat, if this system has a reason of its own."""
    return f" If music is playing, {ENHANCEMENTS}." if sys.platform == "win32" else ""


def zeros_hint(name: str) -> str:
    """Says what to check when a microphone delivers only zeros."""
    if _is_i2s(name):
        advice = "its wiring (data on GPIO 20, 3.3 V) and that audio.channel suits its L/R pin"
    else:
        system = PERMISSIONS.get(sys.platform, "raise its capture level in alsamixer (F4)")
        advice = f"that it is not muted and that audio.channel is the right one, and {system}"
        advice += f"; also {ENHANCEMENTS}" if sys.platform == "win32" else ""
    return f"the microphone delivers exact zeros; check {advice}"
