"""Finds the MIDI music of some free games in Debian: rock, metal, jazz and blues."""

import struct
from functools import cache
from pathlib import Path

# The folders and WAD archives that hold it. docs/training.md names their packages.
PLACES = [
    Path("/usr/share/games/doom/freedoom1.wad"),
    Path("/usr/share/games/doom/freedoom2.wad"),
    Path("/usr/share/games/openttd/baseset/openmsx"),
    Path("/usr/share/games/simutrans/music"),
    Path("/usr/share/planetblupi/music"),
]


def _from_wad(archive: bytes) -> list[bytes]:
    count, start = struct.unpack_from("<ii", archive, 4)
    entries = struct.iter_unpack("<ii8s", archive[start : start + 16 * count])
    return [archive[at : at + size] for at, size, _ in entries if archive[at : at + 4] == b"MThd"]


@cache
def midi_files() -> list[bytes]:
    """Returns the contents of every MIDI file, each once."""
    files = []
    for place in PLACES:
        if place.is_dir():
            files += [file.read_bytes() for file in sorted(place.rglob("*.mid"))]
        else:
            files += _from_wad(place.read_bytes())
    return list(dict.fromkeys(files))
