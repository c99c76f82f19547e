"""`beatlight devices`"""

import argparse

from beatlight.audio.portaudio import HELD_HINT, choose_device, input_devices
from beatlight.errors import printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "The default is marked *. Choose another by part of its name, with --input or "
        "audio.device. "
        f"{HELD_HINT}."
    )


def run(arguments: argparse.Namespace) -> int:
    devices = input_devices()
    default = choose_device(devices, None)
    for device in devices:
        mark = "*" if device == default else " "
        print(
            f"{mark} {printable(device.full_name)} ({device.channels} in, {device.sample_rate} Hz)"
        )
    return 0
