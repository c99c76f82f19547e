"""Replaces files in one step, so that a power cut or a full disk leaves one whole file."""

import glob
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

OWNER_ONLY = 0o600


def _sync_folder(folder: Path) -> None:
    """Flushes a folder to the disk. Until then, a power cut can undo a rename in it."""
    with suppress(OSError):  # Windows cannot open a folder
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def give_to(path: Path, user: int, group: int = -1) -> None:
    """Changes a file's owner, where the system has owners and allows it."""
    if hasattr(os, "chown"):
        with suppress(PermissionError):
            os.chown(path, user, group)


@contextmanager
def replacing(path: Path, data: bytes) -> Iterator[Path]:
    """Gives a draft that holds the data, and renames it over `path` at the end of the block.

    The draft begins with the mode `OWNER_ONLY`. If anything fails, `path` stays as it was.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    prefix = f".{path.name}.saving-"
    for left_by_a_power_cut in path.parent.glob(f"{glob.escape(prefix)}*"):
        left_by_a_power_cut.unlink(missing_ok=True)
    descriptor, name = tempfile.mkstemp(dir=path.parent, prefix=prefix)
    draft = Path(name)
    try:
        with open(descriptor, "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(descriptor)
        yield draft
        os.replace(draft, path)
        _sync_folder(path.parent)
    finally:
        draft.unlink(missing_ok=True)


def write_secret(path: Path, data: bytes) -> None:
    """Writes a file that only its owner can read.

    It goes to the owner of the file before it, or of its folder, so that the service can still
    read what `sudo beatlight setup` wrote.
    """
    with replacing(path, data) as draft:
        owner = (path if path.exists() else path.parent).stat().st_uid
        if owner:
            give_to(draft, owner)
