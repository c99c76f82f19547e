"""Writes the settings file, and keeps the one before, so that a mistake loses nothing."""

import os
import shutil
import stat
from pathlib import Path

from beatlight.errors import BeatlightError
from beatlight.replacing import OWNER_ONLY, give_to, replacing


def backup_of(path: Path) -> Path:
    """Returns where the contents from before the last write are kept."""
    real = Path(os.path.realpath(path))
    return real.with_name(f"{real.name}.bak")


def _keep_a_copy(path: Path, temporary: Path) -> None:
    """Makes the file's present contents its backup, in one step."""
    try:
        os.link(path, temporary)  # which keeps its owner, and needs no room on the disk
    except OSError:
        temporary.touch(OWNER_ONLY)
        shutil.copy2(path, temporary)
    os.replace(temporary, backup_of(path))


def _replace(path: Path, data: bytes) -> None:
    """Replaces a file with one that has the same owner and mode, and backs it up."""
    old = path.stat() if path.exists() else None
    # A rename would get past a read-only file, which its owner made so on purpose.
    if old and not (stat.S_ISREG(old.st_mode) and old.st_mode & 0o222 and os.access(path, os.W_OK)):
        raise PermissionError(0, "It is read-only")
    with replacing(path, data) as draft:
        draft.chmod(stat.S_IMODE(old.st_mode) if old else 0o644)
        if old:
            give_to(draft, old.st_uid, old.st_gid)
            if path.read_bytes() != data:
                _keep_a_copy(path, Path(f"{draft}.bak"))


def write_atomically(path: Path, data: bytes) -> None:
    """Writes a file, and keeps the one before as `backup_of` it.

    A power cut or a full disk leaves one whole file, old or new. A link stays a link.
    """
    try:
        _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        problem = f"{path}: {error.strerror}; download the settings and copy them there"
        raise BeatlightError(problem) from None
