"""Finds the audio files to analyse, and names their results."""

import logging
import os
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count, takewhile
from pathlib import Path

from beatlight.analysis.excerpt import decoders_silenced
from beatlight.audio import decoders
from beatlight.audio.file import AUDIO_SUFFIXES, AudioFile, ffmpeg_advice
from beatlight.errors import BeatlightError

# File systems allow 255, and a suffix is still to come.
MOST_NAME_BYTES = 240
# Cover pictures, playlists and the like are told by their first bytes, which spares a decoder.
SNIFFED_BYTES = 512
NOT_IN_TEXT = set(range(9))
OTHER_STARTS = (b"\xff\xd8\xff", b"\x89PNG", b"GIF8", b"%PDF", b"PK\x03\x04", b"\0\0\0\1Bud1")

log = logging.getLogger(__name__)


def folded(name: str) -> str:
    """Returns one spelling for all the names that macOS or Windows would take to be the same."""
    return unicodedata.normalize("NFC", name).casefold()


def find_audio(named: Sequence[Path]) -> tuple[list[Path], list[BeatlightError]]:
    """Returns each named file once, with folders searched to any depth, and any problems."""
    files: dict[tuple[str, str], Path] = {}
    problems: list[BeatlightError] = []
    for path in named:
        known = len(problems)
        found = sorted(_search(path, problems)) if os.path.isdir(path) else [path]
        if not found and len(problems) == known:
            problems.append(BeatlightError(f"{path}: no audio in it; check the folder"))
        for file in found:
            files.setdefault((os.path.realpath(file.parent), file.name), file)
    return list(files.values()), problems


def _holds_sound(path: Path) -> bool | None:
    """Tells whether a file with no audio suffix holds sound, or None if only ffmpeg could tell."""
    try:
        with path.open("rb") as file:
            head = file.read(SNIFFED_BYTES)
    except OSError:
        return True  # so that it gets its line
    is_text = not set(head) & NOT_IN_TEXT or head.startswith((b"\xff\xfe", b"\xfe\xff"))
    if is_text or head.startswith(OTHER_STARTS):
        return False
    try:
        with decoders_silenced():
            AudioFile(path).close()
    except BeatlightError:
        return False if decoders.find_ffmpeg() else None
    return True


def _files_below(folder: Path, problems: list[BeatlightError]) -> Iterator[Path]:
    """Yields every file below a folder. It follows links, but enters no folder twice."""

    def report(error: OSError) -> None:
        problems.append(BeatlightError(f"{error.filename}: {error.strerror}; check the folder"))

    entered = set()
    for parent, folders, names in os.walk(folder, onerror=report, followlinks=True):
        real = os.path.realpath(parent)
        if real in entered:
            folders.clear()
            continue
        entered.add(real)
        folders.sort(key=lambda name: (os.path.islink(Path(parent, name)), name))
        # macOS leaves a "._" file of metadata beside each one that it copies.
        yield from (Path(parent, name) for name in names if not name.startswith("._"))


def _search(folder: Path, problems: list[BeatlightError]) -> Iterator[Path]:
    """Yields the audio files below a folder, and logs those that it leaves out."""
    hidden, untried = [], []
    for path in _files_below(folder, problems):
        is_named = path.suffix.lower() in AUDIO_SUFFIXES
        if any(part.startswith(".") for part in path.relative_to(folder).parts[:-1]):
            if is_named:
                hidden.append(path)
        elif not path.exists():
            problems.append(BeatlightError(f"{path}: a link to nothing; fix or remove it"))
        elif path.is_file():
            holds_sound = is_named or _holds_sound(path)
            if holds_sound is None:
                untried.append(path)
            elif holds_sound:
                yield path
    _tell_of(hidden, "being in a hidden folder; name that folder to include it")
    if untried:
        _tell_of(untried, f"as only ffmpeg could read it; {ffmpeg_advice()}")


def _tell_of(passed_over: list[Path], why: str) -> None:
    if passed_over:
        more = f" (and {len(passed_over) - 1} more)" if passed_over[1:] else ""
        log.warning("%s%s: left out, %s", min(passed_over), more, why)


def result_names(files: Sequence[Path]) -> list[str]:
    """Returns a different name for each file's results.

    That is its stem. Files that share a stem get as much of their paths as tells them apart.
    """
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
    """Tells whether `result` exists already, beside a recording of the same name."""
    suffixes = {audio.suffix, *AUDIO_SUFFIXES, *map(str.upper, AUDIO_SUFFIXES)}
    return os.path.exists(result) and any(
        os.path.isfile(result.with_suffix(suffix)) for suffix in suffixes
    )
