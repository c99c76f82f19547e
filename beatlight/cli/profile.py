"""Runs `beatlight profile`, which describes a DMX lamp's profile."""

import argparse
from pathlib import Path

from beatlight.config.profiles import read_profile
from beatlight.errors import UsageError
from beatlight.outputs.dmx.profiles.describing import channel_lines, summary
from beatlight.outputs.dmx.profiles.personality import find_mode, personality_of
from beatlight.outputs.dmx.profiles.qxf import Mode, Profile, ProfileError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a QLC+ .qxf file")
    parser.add_argument("--mode", metavar="NAME", help="list this mode's channels")


def _print_mode(profile: Profile, mode: Mode, has_channels: bool) -> None:
    try:
        personality = personality_of(profile, mode)
    except ProfileError as error:
        print(f'  "{mode.name}" cannot be used: it {error}')
        return
    print(f'  "{mode.name}": {summary(personality)}')
    for line in channel_lines(profile, mode, personality) if has_channels else ():
        print(f"  {line}")


def run(arguments: argparse.Namespace) -> int:
    """Prints the lamp's modes. For a single mode it also prints what each channel is sent."""
    try:
        profile = read_profile(arguments.file)
        modes = [find_mode(profile, arguments.mode)] if arguments.mode else profile.modes
    except ProfileError as error:
        raise UsageError(str(error)) from None
    print(profile.title)
    for mode in modes:
        _print_mode(profile, mode, has_channels=len(modes) == 1)
    if len(modes) > 1:
        print("Add --mode NAME to see what each channel is sent.")
    return 0
