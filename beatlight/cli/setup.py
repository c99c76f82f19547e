"""Runs `beatlight setup`, which asks a few questions and writes the settings."""

import argparse
import os
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import count
from pathlib import Path

from beatlight.cli.support.signals import interrupted_by_signals
from beatlight.config import Config, load_config
from beatlight.config.files import SYSTEM_CONFIG, find_config, user_config_path
from beatlight.control.storage import backup_of, write_atomically
from beatlight.errors import BeatlightError, UsageError, printable
from beatlight.setup.lamps import copy_keys
from beatlight.setup.light import choose_lights
from beatlight.setup.questions import ask, confirm
from beatlight.setup.settings_text import settings_text
from beatlight.setup.sound import choose_input
from beatlight.terminals import command_line


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "On a Pi with the service: sudo systemctl stop beatlight; sudo beatlight setup"
    parser.add_argument("--config", type=Path, metavar="FILE", help="the file to write")


def _usual_path() -> Path:
    """Returns the service's settings file if this user may write it, or else their own."""
    return SYSTEM_CONFIG if os.access(SYSTEM_CONFIG, os.W_OK) else user_config_path()


def _ask_for_another(path: Path) -> Path:
    """Asks which other file to write, and suggests a name that is free."""
    names = (path.with_stem(f"{path.stem}-{number}") for number in count(2))
    free = next(name for name in names if not os.path.lexists(name))
    return ask("Write which file instead", lambda text: Path(os.path.expanduser(text)), str(free))


def _replaced(path: Path) -> Config | None:
    """Returns the settings in a file that is about to be replaced, or None if it is broken."""
    with suppress(UsageError):  # what cannot be read is still in the copy
        return load_config(path)
    return None


def _write(path: Path, text_for: Callable[[Config | None], str]) -> Path:
    """Writes the settings, and returns where. It asks before it replaces a file."""
    while True:
        exists = os.path.lexists(path)
        if not exists or confirm(f"{printable(path)} exists. Replace it?", usual=False):
            try:
                write_atomically(path, text_for(_replaced(path) if exists else None).encode())
            except BeatlightError as error:  # the answers must not be lost
                print(f"  {printable(str(error).rpartition(';')[0])}")
            else:
                if exists:
                    print(
                        printable(f"Its presets are kept, and all of it is in {backup_of(path)}.")
                    )
                return path
        path = _ask_for_another(path if os.access(path.parent, os.W_OK) else Path(path.name))


def _how_to_start(path: Path, wants_page: bool) -> str:
    """Returns the command that starts the lights with this file."""
    if path == SYSTEM_CONFIG:
        return "sudo systemd/install.sh --web" if wants_page else "sudo systemctl restart beatlight"
    flag = "" if path == find_config(None) else f" --config {command_line(str(path))}"
    return f"beatlight run{flag}" + " --phone" * wants_page


def run(arguments: argparse.Namespace) -> int:
    """Asks for the input, the lights and the show, and writes the answers to a file."""
    print("A few questions, and then your settings are written. Enter takes the answer in [ ].")
    planned = arguments.config or _usual_path()
    with interrupted_by_signals():
        device, lights = choose_input(), choose_lights(planned)
    is_auto = confirm("\nShould the show run itself, changing its looks with the song?")
    wants_page = confirm("Do you want the page, to place the lights and steer from a phone?")
    print()
    text_for = partial(settings_text, device, lights, "auto" if is_auto else "wave")
    path = _write(planned, text_for)
    if any(light.how_to_pair for light in lights):
        copy_keys(planned, path)
    print(printable(f"Wrote {path}. Start the lights with: {_how_to_start(path, wants_page)}"))
    return 0
