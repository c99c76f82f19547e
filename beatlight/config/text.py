"""Decodes a settings file, however an editor saved it."""

import codecs

MOST_BYTES = 1_000_000

# UTF-32's marks begin like UTF-16's, so they come first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


def encoding_of(data: bytes) -> str:
    """A codec that leaves a byte order mark in the text."""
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
    text = data.decode(encoding_of(data), "replace").replace("\ufeff", "").rstrip("\x1a")
    # Text pasted from a web page brings no-break spaces.
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ")
