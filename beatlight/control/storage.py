"""Replaces a file so that nothing can be lost: not to a power cut, and not to a mistake."""

import glob
import os
import shutil
import stat
import tempfile
from contextlib import suppress
from pathlib import Path

from beatlight.errors import BeatlightError


def backup_of(path: Path) -> Path:
    """Returns where the contents from before the last write are kept."""
    real = Path(os.path.realpath(path))
    return real.with_name(f"{real.name}.bak")


def _keep_a_copy(path: Path, temporary: Path) -> None:
    """Makes the file's present contents its backup, in one step."""
    try:
        os.link(path, temporary)  # which keeps its owner, and needs no room on the disk
    except OSError:
        temporary.touch(0o600)
        shutil.copy2(path, temporary)
    os.replace(temporary, backup_of(path))


def _sync_folder(folder: Path) -> None:
    """Flushes a folder to the disk. Until then, a power cut can undo a rename in it."""
    with suppress(OSError):  # Windows cannot open a folder
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _replace(path: Path, data: bytes) -> None:
    """Writes a temporary file with the old one's owner and mode, and renames it over that."""
    path.parent.mkdir(parents=True, exist_ok=True)
    old = path.stat() if path.exists() else None
    # A rename would get past a read-only file, which its owner made so on purpose.
    if old and not (stat.S_ISREG(old.st_mode) and old.st_mode & 0o222 and os.access(path, os.W_OK)):
        raise PermissionError(0, "It is read-only")
    prefix = f".{path.name}.saving-"
    for left_by_a_power_cut in path.parent.glob(f"{glob.escape(prefix)}*"):
        left_by_a_power_cut.unlink(missing_ok=True)
    descriptor, temporary = tempfile.mkstemp(dir=path.parent, prefix=prefix)
    try:
        with open(descriptor, "wb") as file:
            file.write(data)
            file.flush()
            os.chmod(temporary, stat.S_IMODE(old.st_mode) if old else 0o644)
            if old and hasattr(os, "chown"):
                with suppress(PermissionError):
                    os.chown(temporary, old.st_uid, old.st_gid)
            os.fsync(descriptor)
        if old and path.read_bytes() != data:
            _keep_a_copy(path, Path(f"{temporary}.bak"))
        os.replace(temporary, path)
        _sync_folder(path.parent)
    finally:
        Path(temporary).unlink(missing_ok=True)


def write_atomically(path: Path, data: bytes) -> None:
    """Writes a file, and keeps the one before as `backup_of` it.

    A power cut or a full disk leaves one whole file, old or new. A link stays a link.
    """
    try:
        _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        problem = f"{path}: {error.strerror}; download the settings and copy them there"
        raise BeatlightError(problem) from None
