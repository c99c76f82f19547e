"""Works out from raw bytes how wide their samples are, and where they start. Pure.

In sound each sample is close to the one before it. Read in the wrong way, the same bytes jump
about. So the right way is the one in which the steps between samples take the fewest bits.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from beatlight.audio.pcm import SAMPLE_BYTES, PcmFormat

# Another reading must save this many bits a byte, or the stated one stays.
CLEAR_SAVING = 0.5
# A fourth byte that only repeats the sign is evidence in itself, and needs less.
SAVING_WITH_SIGN_BYTE = 0.05
# Random bytes cost 8 bits each, whatever their width, when steps are scaled by this.
STEP_SCALE = 4.5
# A sample that is cut in two costs the same bits, but its lower half is loud noise. So the mean
# step, which is 0.67 for that and under 0.1 for most music, is charged too.
BITS_A_STEP = 3.0
NOISE_COST = 9.5
# With fewer different bytes than this it is silence or a test signal, and shows nothing.
FEWEST_VALUES = 24
LOUDEST_FLOAT, QUIETEST_FLOAT = 16.0, 1e-7
# Read as 32 bits, 24 bits in four bytes are 48 dB too quiet, and never louder than this.
LOUDEST_24_IN_32, QUIETEST_24_IN_32 = 2.0**-8, 2.0**-14
# Steps differ by this factor between the two places in a stereo frame, and hardly at all in mono.
STEREO_CONTRAST, MONO_CONTRAST = 1.5, 1.05


class Layout(NamedTuple):
    """A way to read the bytes."""

    bits: str
    channels: int
    skip: int = 0  # bytes before the first whole sample


def _samples(data: bytes, bits: str, skip: int) -> NDArray[np.float32]:
    width = SAMPLE_BYTES[bits]
    count = (len(data) - skip) // (2 * width) * 2
    return PcmFormat(0, bits, 1).decode(data[skip : skip + count * width])[:, 0]


def _is_float(data: bytes, skip: int) -> bool:
    """Tells floats by their size. Integers read as floats are vast, tiny or not numbers."""
    with np.errstate(invalid="ignore"):
        sizes = np.abs(_samples(data, "f", skip))
        usual = np.count_nonzero((sizes > QUIETEST_FLOAT) & (sizes < LOUDEST_FLOAT))
        return bool(usual > 0.98 * np.count_nonzero(sizes) and usual > FEWEST_VALUES)


def _cost(data: bytes, bits: str, skip: int, channels: int) -> float:
    """Returns the bits a byte that it takes to write down the steps between these integers."""
    width = SAMPLE_BYTES[bits]
    samples = _samples(data, bits, skip)
    lanes = np.frombuffer(data, np.uint8, len(samples) * width, skip).reshape(-1, width)
    is_used = lanes.max(axis=0) > 0
    if not is_used[-1]:  # it is never negative, so it is no sound
        return math.inf
    # Low bytes that are always zero, as when 16 bits are padded to 32, cost nothing.
    scale = STEP_SCALE * 2.0 ** (8 * (width - int(is_used.argmax())) - 1)
    start = 2 * channels
    steps = np.abs([samples[start:] - samples[start - lag : -lag] for lag in {1, 2, channels}])
    # Left and right may each be closest to a different neighbour.
    sides = steps[:, 0::2], steps[:, 1::2]
    frame_bits = sum(np.log2(1 + scale * side).mean(axis=1).min() for side in sides)
    roughness = max(side.mean(axis=1).min() for side in sides)
    return float(frame_bits / (2 * width) + BITS_A_STEP * roughness)


def _channels(samples: NDArray[np.float32]) -> int | None:
    """Tells mono from stereo, or returns None if the samples do not show which they are."""
    steps = np.abs(np.diff(samples))
    least, most = sorted(float(steps[side::2].mean()) for side in (0, 1))
    double_step = float(np.abs(samples[2:] - samples[:-2]).mean())
    if most > STEREO_CONTRAST * least or least > 2 * double_step:
        return 2
    return 1 if most < MONO_CONTRAST * least and most < 0.95 * double_step else None


def _width(data: bytes, current: Layout) -> tuple[str, int] | None:
    """Returns the likeliest bits and skip, or None if the bytes are noise however they are read."""
    for skip in range(SAMPLE_BYTES["f"]):
        if _is_float(data, skip):
            return "f", skip
    costs = {
        (bits, skip): _cost(data, bits, skip, current.channels)
        for bits in ("8", "u8", "16", "24", "32")
        for skip in range(SAMPLE_BYTES[bits])
    }
    best = min(costs, key=costs.__getitem__)
    if costs[best] > NOISE_COST:
        return None
    stated = "32" if current.bits == "24_32" else current.bits, 0
    has_sign_byte = best[0] == "32" and not fills_32_bits(data[best[1] :])
    needed = SAVING_WITH_SIGN_BYTE if has_sign_byte else CLEAR_SAVING
    if costs[best] < costs.get(stated, math.inf) - needed:
        return best
    # Stereo that is padded to 32 bits costs the same as 16 bits with a silent left channel.
    is_padded = stated[0] == "16" and not _samples(data, "16", 0)[::2].any()
    return ("32", 0) if is_padded and _channels(_samples(data, "32", 0)) == 2 else stated


def fills_32_bits(data: bytes) -> bool:
    """Tells whether these 32-bit samples are too loud to be 24 bits in four bytes."""
    return bool(np.abs(_samples(data, "32", 0)).max() > LOUDEST_24_IN_32)


def is_telling(data: bytes) -> bool:
    """Tells whether there is enough sound in the bytes to judge them by."""
    return bool(np.count_nonzero(np.bincount(np.frombuffer(data, np.uint8))) >= FEWEST_VALUES)


def guess_layout(data: bytes, current: Layout) -> Layout | None:
    """Returns how the bytes should be read, or None for noise. In doubt it returns `current`."""
    width = _width(data, current)
    if width is None:
        return None
    bits, skip = width
    samples = _samples(data, bits, skip)
    if bits == "32" and not fills_32_bits(data[skip:]):
        is_only_hiss = current.bits == "32" and np.abs(samples).max() < QUIETEST_24_IN_32
        bits = "32" if is_only_hiss else "24_32"
    if current.channels > 2:
        return Layout(bits, current.channels, skip)
    with np.errstate(all="ignore"):
        return Layout(bits, _channels(samples) or current.channels, skip)
