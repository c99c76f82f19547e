"""Records what the computer itself plays. It runs in the capture process."""

import sys
from collections.abc import Iterator
from typing import Any

from beatlight.audio.portaudio import NoMicrophoneError
from beatlight.errors import UsageError

SYSTEM = "system"
NAME = "the computer's own sound"
SAMPLE_RATE, CHANNELS = 48000, 2  # on Windows a single channel comes out corrupted
BLOCK_FRAMES = 2400
BLOCKS_BETWEEN_CHECKS = 40  # of which loudspeaker is the default
PA_STREAM_DONT_MOVE = 0x0200
MACOS_ADVICE = (
    "macOS does not let a program hear the others; install BlackHole, play through a Multi-Output "
    "Device that includes it, and use --input BlackHole"
)
SERVER_ADVICE = "--input system needs PulseAudio or PipeWire with a loudspeaker, in your own login"
WINDOWS_ADVICE = "check the output device in Settings, System, Sound"


def is_named(device: str | None) -> bool:
    """Tells whether this device name asks for the computer's own sound."""
    return (device or "").casefold() == SYSTEM


def _forbid_moving(soundcard: Any) -> None:
    """Makes PulseAudio end our recordings when their loudspeaker goes.

    It would move them to the microphone. soundcard has no option for this, so a flag is added here.
    """
    server = soundcard.pulseaudio._pulse
    connect = type(server)._pa_stream_connect_record

    def connect_for_good(stream: Any, source: bytes, sizes: Any, flags: int) -> Any:
        return connect(server, stream, source, sizes, flags | PA_STREAM_DONT_MOVE)

    server._pa_stream_connect_record = connect_for_good


def _from_the_default_loudspeaker() -> Iterator[bytes]:
    """Records the default loudspeaker until another one becomes the default.

    PortAudio has no loopback, and some PipeWires take @DEFAULT_MONITOR@ for the microphone.
    """
    import soundcard

    speaker = soundcard.default_speaker().id
    if sys.platform == "win32":  # which takes `blocksize` as the size of its whole buffer
        name, size = speaker, BLOCK_FRAMES * 4
    else:
        name, size = f"{speaker}.monitor", BLOCK_FRAMES // 2
        _forbid_moving(soundcard)
    loopback = soundcard.get_microphone(name, include_loopback=True)
    if not loopback.isloopback:  # the name is matched loosely, and may fit a headset's microphone
        raise LookupError(name)
    with loopback.recorder(SAMPLE_RATE, CHANNELS, blocksize=size) as recorder:
        while soundcard.default_speaker().id == speaker:
            for _ in range(BLOCKS_BETWEEN_CHECKS):
                yield recorder.record(BLOCK_FRAMES).astype("<f4").tobytes()


def blocks() -> Iterator[bytes]:
    """Yields frames of float32, for as long as there is a loudspeaker to listen to."""
    if sys.platform == "darwin":
        raise UsageError(MACOS_ADVICE)
    while True:
        has_worked = False
        try:
            for block in _from_the_default_loudspeaker():
                has_worked = True
                yield block
        except Exception:  # soundcard raises many kinds, most of them with no message
            if not has_worked:
                advice = WINDOWS_ADVICE if sys.platform == "win32" else SERVER_ADVICE
                raise NoMicrophoneError(f"{NAME} cannot be heard; {advice}") from None
