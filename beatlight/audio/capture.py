"""The capture process: copies a microphone, or the computer's own sound, to standard output.

When a device freezes or is pulled out, PortAudio can hang in `stop`, `close` and even at exit.
A process can always be killed, and a new one sees a fresh list of devices.

It writes one line of JSON (the format, or an error), then `packets` of sound.
"""

import json
import os
import signal
import sys
import threading
from importlib import import_module
from typing import Any, BinaryIO

from beatlight.audio import portaudio, system_sound
from beatlight.audio.advice import opening_advice
from beatlight.audio.packets import SAMPLE_BYTES, PacketWriter
from beatlight.errors import BeatlightError

# The device's buffer: room against overflow, not delay, since it is emptied a quarter at a time.
# Core Audio instead hands all of it over at once.
BUFFER_S = 0.05 if sys.platform == "darwin" else 0.2
# Callbacks are gathered into about two chunks: waking up costs far more CPU than a chunk does,
# and the lights, which run on predicted phase, are no later for it.
SHORTEST_BLOCK_S = 0.045
# ALSA's virtual devices claim 32 channels or more, whatever is behind them.
VIRTUAL_CHANNELS = 32
# As PortAudio loads, JACK's library briefly holds a lock that outlives a killed process and then
# hangs every program that uses it. So loading is given this long to end before an exit.
LOADING_S = 3.0
# Asked for instead of a name, which cannot be empty, this gets a line with all the names.
LIST_DEVICES = ""


def _send_line(pipe: BinaryIO, **fields: object) -> None:
    pipe.write(json.dumps(fields).encode() + b"\n")
    pipe.flush()


def _announce(pipe: BinaryIO, name: str, sample_rate: int, channels: int) -> PacketWriter:
    """Sends the line that describes the format, and returns the writer for the sound."""
    packets = PacketWriter(pipe.fileno(), sample_rate * channels * SAMPLE_BYTES)
    shape = {"sample_rate": sample_rate, "channels": channels, "is_roomy": packets.is_roomy}
    _send_line(pipe, name=name, shape=shape)
    packets.start()
    return packets


def _capture(pipe: BinaryIO, wanted: str | None, least_channels: int) -> None:
    """Copies a microphone's sound to the pipe until its stream ends."""
    device = portaudio.choose_device(portaudio.input_devices(), wanted)
    virtual = device.channels >= VIRTUAL_CHANNELS
    channels = min(least_channels, device.channels) if virtual else device.channels
    packets: PacketWriter | None = None
    is_gone = threading.Event()
    gathered, frames_so_far = bytearray(), 0
    shortest_bytes = SHORTEST_BLOCK_S * device.sample_rate * channels * SAMPLE_BYTES

    def on_block(samples: Any, frames: int, _times: Any, _status: Any) -> None:
        # PortAudio's real-time thread: copy and return. Never wait, log or call PortAudio.
        nonlocal gathered, frames_so_far
        frames_so_far += frames
        gathered += samples
        if len(gathered) >= shortest_bytes:
            if packets:
                packets.put(frames_so_far, gathered)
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
            finished_callback=is_gone.set,
        )
        stream.start()
    except sounddevice.PortAudioError as error:
        raise portaudio.NoMicrophoneError(
            f'"{device.name}" will not open ({error}); {opening_advice()}'
        ) from None
    packets = _announce(pipe, device.name, device.sample_rate, channels)
    is_gone.wait()


def _capture_system_sound(pipe: BinaryIO) -> None:
    for number, block in enumerate(system_sound.blocks(), 1):
        if number == 1:
            shape = system_sound.SAMPLE_RATE, system_sound.CHANNELS
            packets = _announce(pipe, system_sound.NAME, *shape)
        packets.put(number * system_sound.BLOCK_FRAMES, block)


def _exit_with_parent(loaded: threading.Event) -> None:
    """Ends this process once the parent closes its standard input."""
    os.read(0, 1)
    loaded.wait(LOADING_S)
    os._exit(0)


def main() -> None:
    """Captures the device that the arguments name, or lists the devices, until the parent ends."""
    # A terminal and systemd signal the whole group; only the parent should act on that.
    for name in "SIGINT", "SIGTERM", "SIGHUP":
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_IGN)
    pipe = open(os.dup(1), "wb")  # noqa: SIM115 - open for as long as the process lives
    os.dup2(2, 1)  # audio libraries print
    wanted, least_channels = json.loads(sys.argv[1])
    is_system = system_sound.is_named(wanted)
    try:
        if sys.platform == "win32":  # where loading a DLL while a thread reads a pipe can deadlock
            if is_system:
                import_module("soundcard")
            else:
                portaudio.load_sounddevice()
        loaded = threading.Event()
        threading.Thread(target=_exit_with_parent, args=(loaded,), daemon=True).start()
        if not is_system:
            portaudio.load_sounddevice()
        loaded.set()
        if wanted == LIST_DEVICES:
            _send_line(pipe, names=[device.name for device in portaudio.input_devices()])
        elif is_system:
            _capture_system_sound(pipe)
        else:
            _capture(pipe, wanted, least_channels)
    except BeatlightError as error:
        _send_line(pipe, error=str(error), kind=type(error).__name__)
    finally:
        os._exit(1)


if __name__ == "__main__":
    main()
