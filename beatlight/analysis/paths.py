"""Finds the audio files to analyse, and names their results."""

import os
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count, takewhile
from pathlib import Path

from beatlight.audio.file import AUDIO_SUFFIXES
from beatlight.errors import BeatlightError

# File systems allow 255, and a suffix is still to come.
MOST_NAME_BYTES = 240


def folded(name: str) -> str:
    """Alike for names that macOS or Windows would take to be the same."""
    return unicodedata.normalize("NFC", name).casefold()


def find_audio(named: Sequence[Path]) -> tuple[list[Path], list[BeatlightError]]:
    """Each file once, folders searched to any depth; and what could not be searched."""
    files: dict[tuple[str, str], Path] = {}
    problems: list[BeatlightError] = []
    for path in named:
        known = len(problems)
        found = sorted(_search(path, problems)) if os.path.isdir(path) else [path]
        if not found and len(problems) == known:
            problems.append(
                BeatlightError(f"{path}: no WAV, FLAC, Ogg, MP3 or AIFF in it; check the folder")
            )
        for file in found:
            files.setdefault((os.path.realpath(file.parent), file.name), file)
    return list(files.values()), problems


def _search(folder: Path, problems: list[BeatlightError]) -> Iterator[Path]:
    def report(error: OSError) -> None:
        problems.append(BeatlightError(f"{error.filename}: {error.strerror}; check the folder"))

    for parent, folders, names in os.walk(folder, onerror=report):
        folders[:] = [name for name in folders if not name.startswith(".")]
        for name in names:
            path = Path(parent, name)
            # macOS leaves a "._" file of metadata beside each one that it copies.
            if path.suffix.lower() in AUDIO_SUFFIXES and not name.startswith("._"):
                yield path


def result_names(files: Sequence[Path]) -> list[str]:
    """Each file's stem. Files that share one get as much of their paths as tells them apart."""
    namesakes: dict[str, list[Path]] = defaultdict(list)
    for file in files:
        namesakes[folded(file.stem)].append(file)
    names = {group[0]: group[0].stem for group in namesakes.values() if len(group) == 1}
    taken = {folded(name) for name in names.values()}
    for group in (group for group in namesakes.values() if len(group) > 1):
        paths = [Path(os.path.abspath(file)).parts[1:] for file in group]
        levels = zip(*(parts[:-1] for parts in paths), strict=False)
        shared = len(list(takewhile(lambda folders: len(set(folders)) == 1, levels)))
        for file, parts in zip(group, paths, strict=True):
            name = "_".join(parts[shared:])
            while len(os.fsencode(name)) > MOST_NAME_BYTES:
                name = name[1:]
            spellings = (f"{name}_{number}" if number > 1 else name for number in count(1))
            names[file] = next(each for each in spellings if folded(each) not in taken)
            taken.add(folded(names[file]))
    return [names[file] for file in files]


def lies_beside_its_audio(result: Path, audio: Path) -> bool:
    """Whether a file is there already, with `audio` or another recording of its name beside it."""
    suffixes = {audio.suffix, *AUDIO_SUFFIXES, *map(str.upper, AUDIO_SUFFIXES)}
    return os.path.exists(result) and any(
        os.path.isfile(result.with_suffix(suffix)) for suffix in suffixes
    )
