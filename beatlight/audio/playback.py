"""Plays a recording in real time: aloud if there is a loudspeaker, else by the clock."""

import logging
import threading
from collections import deque

from beatlight import timebase
from beatlight.audio.file import Recording
from beatlight.audio.loudspeaker import Loudspeaker
from beatlight.audio.settings import AudioSettings
from beatlight.audio.source import Block, SourceStatus
from beatlight.errors import BeatlightError

BLOCK_S = 0.025
QUEUE_BLOCKS = 80
CLOSING_S = 0.4

log = logging.getLogger(__name__)


class Playback:
    """A source that plays a recording, and hands each block on at the moment when it is heard."""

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
        """Does nothing: a recording plays on, whatever the settings say."""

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

    def _play(self) -> None:
        """Plays the recording in real time, and queues each block with the time it is heard."""
        recording, end = self._recording, 0
        loudspeaker = Loudspeaker(recording.sample_rate, recording.channels)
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
