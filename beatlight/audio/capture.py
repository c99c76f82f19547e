"""The capture process: copies a PortAudio stream to its standard output.

When a device freezes or is pulled out, PortAudio can hang in `stop`, `close` and even at exit.
A process can always be killed, and a new one sees a fresh list of devices.

It writes one line of JSON (the format, or an error), then blocks: `HEADER` and float32 frames.
"""

import json
import os
import queue
import signal
import struct
import sys
import threading
from typing import Any, BinaryIO

from beatlight import timebase
from beatlight.audio import portaudio
from beatlight.errors import BeatlightError

HEADER = struct.Struct("<dqi")  # arrival time, frames so far, bytes to follow
# The device's buffer: room against overflow, not delay, since it is emptied a quarter at a time.
# Core Audio instead hands all of it over at once.
BUFFER_S = 0.05 if sys.platform == "darwin" else 0.2
# Callbacks are gathered into about two chunks: waking up costs far more CPU than a chunk does,
# and the lights, which run on predicted phase, are no later for it.
SHORTEST_BLOCK_S = 0.045
QUEUE_BLOCKS = 25
# ALSA's virtual devices claim 32 channels or more, whatever is behind them.
VIRTUAL_CHANNELS = 32


def _send_line(pipe: BinaryIO, **fields: object) -> None:
    pipe.write(json.dumps(fields).encode() + b"\n")
    pipe.flush()


def _capture(pipe: BinaryIO, wanted: str | None, least_channels: int) -> None:
    device = portaudio.choose_device(portaudio.input_devices(), wanted)
    virtual = device.channels >= VIRTUAL_CHANNELS
    channels = min(least_channels, device.channels) if virtual else device.channels
    packets: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    gathered, frames_so_far = bytearray(), 0
    shortest_bytes = SHORTEST_BLOCK_S * device.sample_rate * channels * 4

    def on_block(samples: Any, frames: int, _times: Any, _status: Any) -> None:
        # PortAudio's real-time thread: copy and return. Never wait, log or call PortAudio.
        nonlocal gathered, frames_so_far
        frames_so_far += frames
        gathered += samples
        if len(gathered) >= shortest_bytes:
            if packets.qsize() < QUEUE_BLOCKS:
                packets.put(HEADER.pack(timebase.now(), frames_so_far, len(gathered)) + gathered)
            gathered.clear()

    sounddevice = portaudio.load_sounddevice()
    try:
        stream = sounddevice.RawInputStream(
            device=device.number,
            samplerate=device.sample_rate,
            channels=channels,
            dtype="float32",
            blocksize=0,  # the device's own: recutting would hold samples back and blur their time
            latency=BUFFER_S,
            callback=on_block,
            finished_callback=lambda: packets.put(b""),  # the device is gone
        )
        stream.start()
    except sounddevice.PortAudioError as error:
        mend = "close other programs that use it, or pick another from `beatlight devices`"
        raise portaudio.NoMicrophoneError(
            f'"{device.name}" will not open ({error}); {mend}'
        ) from None
    _send_line(pipe, name=device.name, sample_rate=device.sample_rate, channels=channels)
    while packet := packets.get():
        pipe.write(packet)
        pipe.flush()


def _exit_with_parent() -> None:
    os.read(0, 1)
    os._exit(0)


def main() -> None:
    # A terminal and systemd signal the whole group; only the parent should act on that.
    for name in "SIGINT", "SIGTERM", "SIGHUP":
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_IGN)
    pipe = open(os.dup(1), "wb")  # noqa: SIM115 - open for as long as the process lives
    os.dup2(2, 1)  # audio libraries print
    try:
        if sys.platform == "win32":  # where loading a DLL while a thread reads a pipe can deadlock
            portaudio.load_sounddevice()
        threading.Thread(target=_exit_with_parent, daemon=True).start()
        _capture(pipe, *json.loads(sys.argv[1]))
    except BeatlightError as error:
        _send_line(pipe, error=str(error), kind=type(error).__name__)
    finally:
        os._exit(1)


if __name__ == "__main__":
    main()
