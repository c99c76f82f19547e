"""`beatlight setup`"""

import argparse
import os
import shlex
from itertools import count
from pathlib import Path

from beatlight.config.files import SYSTEM_CONFIG, find_config, user_config_path
from beatlight.control.saving import write_atomically
from beatlight.errors import BeatlightError, printable
from beatlight.setup.light import choose_light
from beatlight.setup.questions import ask, confirm
from beatlight.setup.settings_text import settings_text
from beatlight.setup.sound import choose_input
from beatlight.setup.strip import settle_strip


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "On a Pi with the service: sudo systemctl stop beatlight; sudo beatlight setup"
    parser.add_argument("--config", type=Path, metavar="FILE", help="the file to write")


def _usual_path() -> Path:
    """The service's, for whoever may write that."""
    return SYSTEM_CONFIG if os.access(SYSTEM_CONFIG, os.W_OK) else user_config_path()


def _ask_for_another(path: Path) -> Path:
    names = (path.with_stem(f"{path.stem}-{number}") for number in count(2))
    free = next(name for name in names if not os.path.lexists(name))
    return ask("Write which file instead", lambda text: Path(os.path.expanduser(text)), str(free))


def _write(path: Path, text: str) -> Path:
    while True:
        if not os.path.lexists(path) or confirm(
            f"{printable(path)} exists. Replace it?", usual=False
        ):
            try:
                write_atomically(path, text.encode())
                return path
            except BeatlightError as error:  # the answers must not be lost
                print(f"  {printable(str(error).rpartition(';')[0])}")
        path = _ask_for_another(path if os.access(path.parent, os.W_OK) else Path(path.name))


def run(arguments: argparse.Namespace) -> int:
    print("A few questions, and then your settings are written. Enter takes the answer in [ ].")
    device, light = choose_input(), choose_light()
    text = settings_text(device, settle_strip(light), light.output)
    print()
    path = _write(arguments.config or _usual_path(), text)
    flag = "" if path == find_config(None) else f" --config {shlex.quote(str(path))}"
    start = "sudo systemctl restart beatlight" if path == SYSTEM_CONFIG else f"beatlight run{flag}"
    print(printable(f"Wrote {path}. Start the lights with: {start}"))
    return 0
