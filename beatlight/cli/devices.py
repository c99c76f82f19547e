"""Runs `beatlight devices`, which lists the inputs."""

import argparse
import sys

from beatlight.audio.portaudio import choose_device, input_devices, unlisted_hint
from beatlight.audio.system_sound import MACOS_ADVICE, NAME, SYSTEM
from beatlight.errors import printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "The default is marked *. Choose another by part of its name, with --input or "
        "audio.device. "
        f"{unlisted_hint()}."
    )


def run(arguments: argparse.Namespace) -> int:
    """Prints each microphone, and then the input for what the computer plays."""
    try:
        devices = input_devices()
        default = choose_device(devices, None)
        for device in devices:
            mark, shape = "*" if device == default else " ", f"{device.channels} in"
            print(f"{mark} {printable(device.full_name)} ({shape}, {device.sample_rate} Hz)")
    finally:  # with no microphone it is the more useful
        on_macos = sys.platform == "darwin"
        print(f"  {SYSTEM} ({MACOS_ADVICE if on_macos else NAME})")
    return 0
