"""Loads PortAudio and finds devices in it. Imports no NumPy: the capture process uses it."""

import sys
import unicodedata
from typing import Any, NamedTuple

from beatlight.errors import BeatlightError, UsageError
from beatlight.installing import pip_command


class NoPortAudioError(BeatlightError):
    """The PortAudio library is not installed."""


class NoMicrophoneError(BeatlightError):
    """No microphone can be opened now, though one may yet be plugged in or come free."""


class WrongNameError(NoMicrophoneError):
    """There are microphones, but none has the name that was asked for."""

    exit_status = UsageError.exit_status


class Device(NamedTuple):
    """An input device, as PortAudio lists it."""

    number: int
    name: str
    host_api: str
    channels: int
    sample_rate: int
    is_default: bool

    @property
    def full_name(self) -> str:
        return f"{self.name}, {self.host_api}"


def unlisted_hint() -> str:
    """Says why a microphone that is plugged in may be missing from the list, on this system."""
    if sys.platform == "linux":
        return "One that another program holds is not listed (`sudo systemctl stop beatlight`)"
    return "One that is switched off in the system's sound settings is not listed"


def load_sounddevice() -> Any:
    """Imports and returns `sounddevice`, which starts PortAudio. A failure comes with advice."""
    try:
        import sounddevice
    except OSError:
        linux = sys.platform == "linux"
        advice = (
            "sudo apt install libportaudio2"
            if linux
            else pip_command("--force-reinstall", "sounddevice")
        )
        raise NoPortAudioError(
            f"PortAudio is not installed; to use a microphone, run: {advice}"
        ) from None
    except Exception as error:  # its own error class is out of reach when the import fails
        advice = "start it"
        if "pulseaudio" in str(error).lower():
            advice = (
                "this PortAudio needs PulseAudio or PipeWire running; see docs/troubleshooting.md"
            )
        raise NoMicrophoneError(f"the sound system does not answer ({error}); {advice}") from None
    return sounddevice


def input_devices() -> list[Device]:
    sounddevice = load_sounddevice()
    host_apis = sounddevice.query_hostapis()
    return [
        Device(
            device["index"],
            device["name"],
            host_apis[device["hostapi"]]["name"],
            device["max_input_channels"],
            round(device["default_samplerate"]),
            device["index"] == sounddevice.default.device[0],
        )
        for device in sounddevice.query_devices()
        if device["max_input_channels"] > 0
    ]


def _folded(name: str) -> str:
    """Returns the name in lower case, with accents composed. macOS spells them apart."""
    return unicodedata.normalize("NFC", name.casefold())


def choose_device(devices: list[Device], wanted: str | None) -> Device:
    """Returns the device that has `wanted` in its name, or the default one for None.

    Devices are chosen by name because their numbers change from one boot to the next.
    """
    if not devices:
        raise NoMicrophoneError(f"no free microphone was found; plug one in. {unlisted_hint()}")
    if wanted is None:
        return max(devices, key=lambda device: device.is_default)
    text = _folded(wanted)
    matches = [device for device in devices if text in _folded(device.full_name)]
    exact = [
        device for device in matches if text in (_folded(device.name), _folded(device.full_name))
    ]
    matches = exact or matches
    names = ", ".join(f'"{device.name}"' for device in matches or devices)
    if not matches:
        raise WrongNameError(f'no microphone is called "{wanted}"; use part of one of: {names}')
    # Windows lists one microphone under several host APIs; the first is the most forgiving.
    if sum(device.host_api == matches[0].host_api for device in matches) > 1:
        raise UsageError(f'"{wanted}" fits several microphones; use more of the name: {names}')
    return matches[0]
