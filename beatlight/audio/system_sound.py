"""Records what the computer itself plays. It runs in the capture process."""

import sys
from collections.abc import Iterator

from beatlight.audio.portaudio import NoMicrophoneError
from beatlight.errors import UsageError

SYSTEM = "system"
NAME = "the computer's own sound"
SAMPLE_RATE, CHANNELS = 48000, 2  # on Windows a single channel comes out corrupted
BLOCK_FRAMES = 2400
BLOCK_BYTES = 4 * CHANNELS * BLOCK_FRAMES
# After this many silent blocks it connects anew, in case the sound has moved to headphones.
SILENT_BLOCKS = 80
MACOS_MEND = (
    "macOS does not let a program hear the others; install BlackHole, play through a Multi-Output "
    "Device that includes it, and use --input BlackHole"
)
SERVER_MEND = "--input system needs PulseAudio or PipeWire, and to be run from your own login"
WINDOWS_MEND = "check the output device in Settings, System, Sound"


def is_named(device: str | None) -> bool:
    return (device or "").casefold() == SYSTEM


def _from_the_default_loudspeaker() -> Iterator[bytes]:
    """PortAudio has no loopback, and some PipeWires take @DEFAULT_MONITOR@ for the microphone."""
    on_windows = sys.platform == "win32"
    try:
        import soundcard

        name = soundcard.default_speaker().id + ("" if on_windows else ".monitor")
        loopback = soundcard.get_microphone(name, include_loopback=True)
        # Windows takes `blocksize` as the size of its whole buffer, which must not overflow.
        size = BLOCK_FRAMES * 4 if on_windows else BLOCK_FRAMES // 2
        with loopback.recorder(SAMPLE_RATE, CHANNELS, blocksize=size) as recorder:
            while True:
                yield recorder.record(BLOCK_FRAMES).astype("<f4").tobytes()
    except Exception:  # it raises many kinds, most of them with no message
        mend = WINDOWS_MEND if on_windows else SERVER_MEND
        raise NoMicrophoneError(f"{NAME} cannot be heard; {mend}") from None


def blocks() -> Iterator[bytes]:
    """Frames of float32, for as long as the sound system lasts."""
    if sys.platform == "darwin":
        raise UsageError(MACOS_MEND)
    silence = bytes(BLOCK_BYTES)
    while True:
        silent_blocks = 0
        for block in _from_the_default_loudspeaker():
            yield block
            silent_blocks = silent_blocks + 1 if block == silence else 0
            if silent_blocks > SILENT_BLOCKS:
                break
