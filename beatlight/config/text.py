"""Decodes a settings file, or one that it names, however an editor saved it."""

import codecs
import os
from pathlib import Path

MOST_BYTES = 1_000_000

# UTF-32's marks begin like UTF-16's, so they come first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


class UnreadableError(ValueError):
    """A map or a profile cannot be read. The message is worded to follow the file's name."""


def encoding_of(data: bytes) -> str:
    """Guesses a file's encoding. The codec that it names leaves a byte order mark in the text."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if 0 in data[:2] and any(data[:2]):  # YAML starts with ASCII, which UTF-16 pads with a zero
        return "utf-16-le" if data[0] else "utf-16-be"
    # Text in a code page is hardly ever valid UTF-8, so a stray byte does not outvote the rest.
    as_utf8 = data.decode(errors="replace")
    beyond_ascii = len(as_utf8) - len(as_utf8.encode("ascii", "ignore"))
    # Only comments and names can differ between code pages.
    return "cp1252" if 2 * as_utf8.count("\ufffd") > beyond_ascii else "utf-8"


def decode(data: bytes) -> str:
    """Returns a file's text, with plain spaces and line ends and no byte order mark."""
    text = data.decode(encoding_of(data), "replace").replace("\ufeff", "").rstrip("\x1a")
    # Text pasted from a web page brings no-break spaces.
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ")


def named_path(folder: Path, name: str) -> Path:
    """Returns where a file is that the settings in `folder` name."""
    return folder / os.path.expanduser(name.replace("\0", ""))


def read_named_file(path: Path, most_bytes: int, what: str) -> str:
    """Returns the text of a map or a profile, or raises `UnreadableError`."""
    try:
        if path.exists() and not path.is_file():  # a pipe would be waited on for ever
            raise UnreadableError(f"is not a file; name the {what} itself")
        with path.open("rb") as file:
            data = file.read(most_bytes + 1)
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", error)
        advice = "name a file that can be read, from the folder of the settings"
        raise UnreadableError(f"cannot be read ({cause}); {advice}") from None
    if len(data) > most_bytes:
        raise UnreadableError(f"is larger than {most_bytes // 10**6} MB; check the name")
    return decode(data)
