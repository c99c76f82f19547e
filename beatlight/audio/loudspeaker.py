"""Plays sound on the default output device, or keeps its pace when there is none."""

import atexit
import logging
import queue
import threading
import time
from contextlib import suppress
from typing import Any

import numpy as np

from beatlight import timebase
from beatlight.audio.portaudio import load_sounddevice
from beatlight.audio.source import Frames

# Playing by the clock does not race to make up for a longer pause than this.
CATCH_UP_S = 1.0
OPENING_S, WRITING_S, CLOSING_S = 6.0, 2.0, 0.3

log = logging.getLogger(__name__)


class Loudspeaker:
    """The default output device.

    PortAudio can hang in any call once its sound server has frozen or died, so a thread of its own
    makes the calls. While that thread does not answer, the sound is paced by the clock.
    """

    def __init__(self, sample_rate: int, channels: int) -> None:
        self._sample_rate, self._channels = sample_rate, min(channels, 2)
        self._to_write: queue.SimpleQueue[Frames | None] = queue.SimpleQueue()
        self._answered = threading.Event()
        self._latency_s: float | None = None  # None while no device is open
        self._thread = threading.Thread(target=self._serve, name="loudspeaker", daemon=True)
        self._thread.start()
        if not self._answered.wait(OPENING_S):
            log.warning("the sound system does not answer; playing silently")
        self._due = timebase.now()

    def play(self, frames: Frames) -> float:
        """Waits for room, and returns when the last of these frames will be heard."""
        if self._answered.is_set() and self._latency_s is not None:
            latency_s = self._latency_s
            self._answered.clear()
            self._to_write.put(frames)
            if self._answered.wait(WRITING_S):
                self._due = timebase.now() + latency_s
                return self._due
            log.warning("the loudspeaker does not answer; playing on silently")
            self._due = timebase.now()
        now = timebase.now()
        self._due = max(self._due, now - CATCH_UP_S) + len(frames) / self._sample_rate
        time.sleep(max(self._due - now, 0))
        return self._due

    def close(self) -> None:
        self._to_write.put(None)
        self._thread.join(CLOSING_S)

    def _serve(self) -> None:
        """Plays the queued blocks until told to end, or until the loudspeaker is gone."""
        stream = self._open()
        self._answered.set()
        if stream is None:
            return
        try:
            while True:
                frames = self._to_write.get()
                if frames is None:
                    break
                stream.write(np.nan_to_num(frames[:, : self._channels]).clip(-1, 1))
                self._answered.set()
        except Exception as error:
            log.warning("the loudspeaker is gone (%s); playing on silently", error)
        self._latency_s = None
        self._answered.set()
        with suppress(Exception):
            stream.close()

    def _open(self) -> Any:
        """Opens the default loudspeaker, or returns None if there is none."""
        try:
            sounddevice = load_sounddevice()
            # Shutting PortAudio down at exit hangs on a frozen server, and aborts on a dead JACK.
            atexit.unregister(getattr(sounddevice, "_exit_handler", self.close))
            stream = sounddevice.OutputStream(
                self._sample_rate, channels=self._channels, latency=0.1
            )
            stream.start()
            self._latency_s = float(stream.latency)
        except Exception as error:  # PortAudio's own class cannot be named where it is missing
            log.debug("playing silently: %s", error)
            return None
        return stream
