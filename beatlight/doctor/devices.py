"""Checks the serial and MIDI devices that the outputs name."""

from collections.abc import Iterator
from pathlib import Path

from beatlight.clocks import midi_process
from beatlight.clocks.midi import MidiSettings
from beatlight.config import Config
from beatlight.doctor.finding import Finding
from beatlight.doctor.permissions import Account, group_advice
from beatlight.outputs.dmx.carriers import CableSettings
from beatlight.outputs.wired.usb import AdalightSettings

ALSA_SEQUENCER = Path(midi_process.ALSA_SEQUENCER)
WHERE_TO_LOOK = "plug it in, or look for its name in /dev/serial/by-id or /dev/snd"


def _devices(config: Config) -> Iterator[Path]:
    """Yields the device files that the outputs will open."""
    for output in (*config.outputs, *config.lights):
        if isinstance(output, MidiSettings | CableSettings | AdalightSettings) and output.device:
            yield Path(output.device)
        elif isinstance(output, MidiSettings) and output.api != "jack" and ALSA_SEQUENCER.exists():
            yield ALSA_SEQUENCER


def check_devices(config: Config, accounts: list[Account]) -> Iterator[Finding]:
    """Checks that each device is there, and that each account may open it.

    Only Linux has `accounts`, so nothing is checked elsewhere.
    """
    for path in dict.fromkeys(_devices(config)) if accounts else ():
        if not path.exists():
            yield Finding("FAIL", "device", f"{path} is missing", WHERE_TO_LOOK)
            continue
        refused = [account for account in accounts if not account.may_write(path)]
        for account in refused:
            advice = group_advice(path, _group(path), account)
            yield Finding("FAIL", "device", f"{account.name} may not open {path}", advice)
        if not refused:
            yield Finding("ok", "device", f"{path} is there, and may be opened")


def _group(path: Path) -> str:
    """Returns the group that should give access to a device: its own, unless that is root."""
    usual = "audio" if path.resolve().parent == ALSA_SEQUENCER.parent else "dialout"
    try:
        return path.group() if path.stat().st_gid else usual
    except KeyError:
        return usual
