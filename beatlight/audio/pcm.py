"""Describes and decodes uncompressed samples, as players write them into pipes."""

import re
import struct
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from beatlight.errors import BeatlightError
from beatlight.tracking.tracker import HIGHEST_RATE_HZ, LOWEST_RATE_HZ

MOST_CHANNELS = 64
# "u8" is unsigned, "f" is floating point, and "24_32" is 24 bits in the low three bytes of four.
SAMPLE_BYTES = {"8": 1, "u8": 1, "16": 2, "24": 3, "24_32": 4, "32": 4, "f": 4}
WAV_INTEGER, WAV_FLOAT, WAV_EXTENSIBLE = 1, 3, 0xFFFE
LONGEST_WAV_CHUNK = 1 << 24


class PcmFormat(NamedTuple):
    """How samples are laid out. It prints as RATE:BITS:CHANNELS."""

    sample_rate: int
    bits: str  # a key of SAMPLE_BYTES
    channels: int

    def __str__(self) -> str:
        return f"{self.sample_rate}:{self.bits}:{self.channels}"

    @property
    def frame_bytes(self) -> int:
        return self.channels * SAMPLE_BYTES[self.bits]

    @property
    def is_usable(self) -> bool:
        has_rate = LOWEST_RATE_HZ <= self.sample_rate <= HIGHEST_RATE_HZ
        return has_rate and self.bits in SAMPLE_BYTES and 1 <= self.channels <= MOST_CHANNELS

    def decode(self, data: bytes) -> NDArray[np.float32]:
        """Turns whole little-endian frames into rows of samples from -1 to 1."""
        if self.bits == "f":
            return np.frombuffer(data, "<f4").reshape(-1, self.channels)
        samples = np.frombuffer(data, np.uint8).reshape(-1, SAMPLE_BYTES[self.bits])
        if self.bits == "24_32":
            samples = samples[:, :3]
        padded = np.zeros((len(samples), 4), np.uint8)  # the top bytes of 32-bit integers
        padded[:, -samples.shape[1] :] = samples ^ 128 if self.bits == "u8" else samples
        return np.asarray(padded.view("<i4") / 2**31, np.float32).reshape(-1, self.channels)


def parse_format(text: str) -> PcmFormat:
    """Reads RATE:BITS:CHANNELS. It raises a `ValueError` that says what is allowed."""
    match = re.fullmatch(r"(\d{1,7}):(\w{1,5}):(\d{1,3})", text.strip().lower(), re.ASCII)
    if match:
        found = PcmFormat(int(match[1]), match[2], int(match[3]))
        if found.is_usable:
            return found
    allowed = f"RATE:BITS:CHANNELS, such as 48000:16:2, with {', '.join(SAMPLE_BYTES)} as the bits"
    raise ValueError(f'"{text[:40]}" is not allowed; use {allowed}')


def read_wav_header(read: Callable[[int], bytes]) -> PcmFormat:
    """Reads on from "WAVE" to the samples. Their length is ignored: a stream cannot know it."""
    found = None
    while True:
        chunk = read(8)
        size = int.from_bytes(chunk[4:], "little")
        if chunk[:4] == b"data" or size > LONGEST_WAV_CHUNK:
            break
        body = read(size + size % 2)
        if chunk[:4] == b"fmt " and size >= 16:
            kind, channels, rate, bits = struct.unpack_from("<HHI6xH", body)
            kind = int.from_bytes(body[24:26], "little") if kind == WAV_EXTENSIBLE else kind
            names = {(WAV_INTEGER, bits): str(bits), (WAV_INTEGER, 8): "u8", (WAV_FLOAT, 32): "f"}
            found = PcmFormat(rate, names.get((kind, bits), ""), channels)
    if not (found and found.is_usable and chunk[:4] == b"data"):
        raise BeatlightError("its WAV header names no usable format; write 16-bit PCM into it")
    return found
