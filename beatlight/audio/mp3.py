"""Hands an MP3 to the decoder through a pipe, so that it reads to the true end."""

import os
import shutil
import threading
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

ID3_HEADER_BYTES = 10
MOST_PADDING_BYTES = 1 << 16


def _first_frame(file: BinaryIO) -> int:
    """Past the tags and their padding, which the decoder cannot skip in a pipe."""
    start = 0
    while (header := file.read(ID3_HEADER_BYTES)).startswith(b"ID3"):
        size = sum(byte << 7 * place for place, byte in enumerate(reversed(header[6:])))
        start = file.seek(start + ID3_HEADER_BYTES + size)
    return start + max((header + file.read(MOST_PADDING_BYTES)).find(b"\xff"), 0)


def pipe_frames(path: Path) -> int:
    """A descriptor to read the frames from. Closing it ends the copying."""
    reading, writing = os.pipe()

    def copy() -> None:
        with suppress(OSError), open(writing, "wb") as pipe, path.open("rb") as file:
            file.seek(_first_frame(file))
            shutil.copyfileobj(file, pipe)

    threading.Thread(target=copy, name="mp3", daemon=True).start()
    return reading
