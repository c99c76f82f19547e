"""Which files are trained on and which are held out, for every command in this package."""

import argparse
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from training.clips import audio_files, collection, labelled_files

HELD_OUT_FILE = Path(__file__).with_name("held_out.txt")
# One in this many noises, rooms and MIDI scores is held out too.
HELD_OUT_EVERY = 6


@dataclass(frozen=True)
class Sources:
    """One side of the split."""

    music: tuple[Path, ...]
    noises: tuple[Path, ...]
    rooms: tuple[Path, ...]
    is_held_out: bool

    def includes(self, number: int) -> bool:
        """Tells whether the item with this number in a list is on this side."""
        return (number % HELD_OUT_EVERY == 0) == self.is_held_out


def parser(module: str, description: str) -> argparse.ArgumentParser:
    """Returns a parser with the options that every command in this package has."""
    parser = argparse.ArgumentParser(prog=f"python -m {module}", description=description)
    parser.add_argument("folders", type=Path, nargs="+", help="audio with .beats files beside it")
    parser.add_argument("--no-beat", type=Path, help="a folder of talk and noise")
    parser.add_argument("--rooms", type=Path, help="a folder of room responses")
    parser.add_argument(
        "--hold-out",
        metavar="NAME,...",
        help=f"collections to keep for checking (default: those in {HELD_OUT_FILE.name})",
    )
    parser.add_argument(
        "--cache",
        type=Path,
        default=Path(tempfile.gettempdir(), "beatlight-training"),
        help="where renderings and checkpoints are kept",
    )
    return parser


def run(parser: argparse.ArgumentParser, command: Callable[[argparse.Namespace], None]) -> None:
    """Runs a command with the user's arguments, and reports bad input in one line."""
    try:
        command(parser.parse_args())
    except ValueError as error:
        parser.error(str(error))


def _held_out_names(arguments: argparse.Namespace, music: list[Path]) -> set[str]:
    if arguments.hold_out is None:
        return {line for line in HELD_OUT_FILE.read_text().splitlines() if line[:1] not in "#"}
    names = set(arguments.hold_out.replace(",", " ").split())
    if unknown := names - set(map(collection, music)):
        raise ValueError(f"no file's name begins with {unknown.pop()}_; check --hold-out")
    return names


def split(arguments: argparse.Namespace) -> tuple[Sources, Sources]:
    """Returns what is trained on, and what is held out."""
    music = [file for folder in arguments.folders for file in labelled_files(folder)]
    if not music:
        raise ValueError(f"{arguments.folders[0]} holds no audio with a .beats file beside it")
    noises, rooms = (audio_files(it) if it else [] for it in (arguments.no_beat, arguments.rooms))
    names = _held_out_names(arguments, music)
    held = {file for file in music if collection(file) in names}
    if held:
        held |= {*noises[::HELD_OUT_EVERY], *rooms[::HELD_OUT_EVERY]}

    def side(is_held_out: bool) -> Sources:
        def kept(files: list[Path]) -> tuple[Path, ...]:
            return tuple(file for file in files if (file in held) == is_held_out)

        return Sources(kept(music), kept(noises), kept(rooms), is_held_out)

    return side(False), side(True)
