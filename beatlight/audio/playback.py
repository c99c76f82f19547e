"""Plays a recording in real time: aloud if there is a loudspeaker, else by the clock."""

import atexit
import logging
import queue
import sys
import threading
import time
from collections import deque
from contextlib import suppress
from typing import Any

import numpy as np

from beatlight import timebase
from beatlight.audio.file import Recording
from beatlight.audio.portaudio import load_sounddevice
from beatlight.audio.settings import AudioSettings
from beatlight.audio.source import Block, Frames, SourceStatus
from beatlight.errors import BeatlightError

BLOCK_S = 0.025
QUEUE_BLOCKS = 80
# Playing by the clock does not race to make up for a longer pause than this.
CATCH_UP_S = 1.0
OPENING_S, CLOSING_S = 6.0, 0.4

log = logging.getLogger(__name__)


class _Loudspeaker:
    """The default output device, or only its pace when there is none."""

    def __init__(self, sample_rate: int, channels: int) -> None:
        self._sample_rate = sample_rate
        self._stream: Any = None
        self._channels = min(channels, 2)
        opened: queue.SimpleQueue[Any] = queue.SimpleQueue()
        threading.Thread(target=lambda: opened.put(self._open()), daemon=True).start()
        try:
            self._stream = opened.get(timeout=OPENING_S)
        except queue.Empty:
            log.warning("the sound system does not answer; playing silently")
        self._due = timebase.now()

    def _open(self) -> Any:
        try:
            sounddevice = load_sounddevice()
            stream = sounddevice.OutputStream(
                self._sample_rate, channels=self._channels, latency=0.1
            )
            stream.start()
        except Exception as error:  # PortAudio's own class cannot be named where it is missing
            log.debug("playing silently: %s", error)
            return None
        return stream

    def play(self, frames: Frames) -> float:
        """Waits for room, and returns when the last of these frames will be heard."""
        if self._stream:
            try:
                self._stream.write(np.nan_to_num(frames[:, : self._channels]).clip(-1, 1))
                self._due = timebase.now() + float(self._stream.latency)
                return self._due
            except Exception as error:
                log.warning("the loudspeaker is gone (%s); playing on silently", error)
                self.close()
        now = timebase.now()
        self._due = max(self._due, now - CATCH_UP_S) + len(frames) / self._sample_rate
        time.sleep(max(self._due - now, 0))
        return self._due

    def close(self) -> None:
        stream, self._stream = self._stream, None
        if stream:
            with suppress(Exception):
                stream.close()


class Playback:
    def __init__(self, recording: Recording) -> None:
        self.finished = False
        self._recording = recording
        self._blocks: deque[Block] = deque(maxlen=QUEUE_BLOCKS)
        self._error: BeatlightError | None = None
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._play, name="playback", daemon=True)
        self._thread.start()

    def status(self) -> SourceStatus:
        return SourceStatus("file", self._recording.name)

    def switch(self, settings: AudioSettings) -> None:
        """A recording plays on, whatever the settings say."""

    def read(self) -> list[Block]:
        if self._error:
            raise self._error
        heard, now = [], timebase.now()
        while self._blocks and self._blocks[0].arrival <= now:
            heard.append(self._blocks.popleft())
        self.finished = not self._thread.is_alive() and not self._blocks and not self._error
        return heard

    def close(self) -> None:
        self._closed.set()
        self._thread.join(CLOSING_S)
        if self._thread.is_alive():  # the loudspeaker is frozen: PortAudio would hang the exit
            atexit.unregister(getattr(sys.modules.get("sounddevice"), "_exit_handler", self.close))

    def _play(self) -> None:
        recording, end = self._recording, 0
        loudspeaker = _Loudspeaker(recording.sample_rate, recording.channels)
        try:
            while len(frames := recording.read(round(BLOCK_S * recording.sample_rate))):
                if self._closed.is_set():
                    return
                end += len(frames)
                self._blocks.append(
                    Block(frames, recording.sample_rate, end, loudspeaker.play(frames))
                )
            if recording.fault:
                log.warning("%s", recording.fault)
            self._closed.wait(0.1)  # the last blocks are still on their way out
        except BeatlightError as error:
            self._error = error
        except Exception:  # or the show would end as if the file had
            log.exception("playing %s failed unexpectedly", recording.name)
            self._error = BeatlightError(f"{recording.name} could not be played to its end")
        finally:
            loudspeaker.close()
            recording.close()
