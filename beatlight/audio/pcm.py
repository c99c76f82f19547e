"""Uncompressed samples, as players write them into pipes."""

import re
import struct
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from beatlight.errors import BeatlightError
from beatlight.tracking.tracker import HIGHEST_RATE_HZ, LOWEST_RATE_HZ

MOST_CHANNELS = 64
BITS = ("8", "16", "24", "32", "f")
WAV_INTEGER, WAV_FLOAT, WAV_EXTENSIBLE = 1, 3, 0xFFFE
LONGEST_WAV_CHUNK = 1 << 24


class PcmFormat(NamedTuple):
    sample_rate: int
    bits: str  # "f" is 32-bit floating point, as MPD writes it
    channels: int
    is_unsigned: bool = False  # as 8 bits are in WAV

    @property
    def frame_bytes(self) -> int:
        return self.channels * (4 if self.bits == "f" else int(self.bits) // 8)

    @property
    def is_usable(self) -> bool:
        has_rate = LOWEST_RATE_HZ <= self.sample_rate <= HIGHEST_RATE_HZ
        return has_rate and self.bits in BITS and 1 <= self.channels <= MOST_CHANNELS

    def decode(self, data: bytes) -> NDArray[np.float32]:
        """Takes whole little-endian frames."""
        if self.bits == "f":
            return np.frombuffer(data, "<f4").reshape(-1, self.channels)
        samples = np.frombuffer(data, np.uint8).reshape(-1, int(self.bits) // 8)
        padded = np.zeros((len(samples), 4), np.uint8)  # the top bytes of 32-bit integers
        padded[:, -samples.shape[1] :] = samples ^ 128 if self.is_unsigned else samples
        return np.asarray(padded.view("<i4") / 2**31, np.float32).reshape(-1, self.channels)


def parse_format(text: str) -> PcmFormat:
    """Raises `ValueError`, saying what is allowed."""
    match = re.fullmatch(r"(\d{1,7}):(\w{1,2}):(\d{1,3})", text.strip().lower(), re.ASCII)
    if match and (found := PcmFormat(int(match[1]), match[2], int(match[3]))).is_usable:
        return found
    allowed = f"RATE:BITS:CHANNELS, such as 48000:16:2, with {', '.join(BITS)} as the bits"
    raise ValueError(f'"{text[:40]}" is not allowed; use {allowed}')


def read_wav_header(read: Callable[[int], bytes]) -> PcmFormat:
    """Reads on from "WAVE" to the samples. Their length is ignored: a stream cannot know it."""
    found = None
    while (chunk := read(8))[:4] != b"data":
        size = int.from_bytes(chunk[4:], "little")
        if size > LONGEST_WAV_CHUNK:
            break
        body = read(size + size % 2)
        if chunk[:4] == b"fmt " and size >= 16:
            kind, channels, rate, bits = struct.unpack_from("<HHI6xH", body)
            kind = int.from_bytes(body[24:26], "little") if kind == WAV_EXTENSIBLE else kind
            names = {(WAV_INTEGER, bits): str(bits), (WAV_FLOAT, 32): "f"}
            found = PcmFormat(rate, names.get((kind, bits), ""), channels, is_unsigned=bits == 8)
    if not (found and found.is_usable and chunk[:4] == b"data"):
        raise BeatlightError("its WAV header names no usable format; write 16-bit PCM into it")
    return found
