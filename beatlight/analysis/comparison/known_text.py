"""Reads the text files in which people keep known tempi and beats."""

from pathlib import Path

from beatlight.config.text import decode
from beatlight.errors import BeatlightError

# A row for each of 200,000 tracks fits.
MOST_BYTES = 20_000_000
WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # xlsx and ods; xls


def read_text(path: Path) -> str:
    """Returns the file's text in any usual encoding, and refuses what is huge or is no text."""
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise BeatlightError(f"{path}: {error.strerror}; check the path") from None
    if data.startswith(WORKBOOK_STARTS):
        raise BeatlightError(f"{path}: a workbook, not text; save it as CSV")
    if len(data) > MOST_BYTES:
        raise BeatlightError(f"{path}: larger than {MOST_BYTES // 10**6} MB; check the path")
    text = decode(data).rstrip("\0")
    if "\0" in text:
        raise BeatlightError(f"{path}: not text; check the path")
    return text
