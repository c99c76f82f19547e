"""Sound from a pipe, whose writer may start late, stall, close and come back.

A thread reads bytes (`reader`) and turns them into samples (`encoded`, `raw`). They wait in a
`Pacer` until it is their turn to be heard.
"""

import logging
import os
import threading
from collections.abc import Iterator
from contextlib import closing, suppress

from beatlight import timebase
from beatlight.audio.pcm import parse_format
from beatlight.audio.pipe import encoded, raw
from beatlight.audio.pipe.pacing import Pacer
from beatlight.audio.pipe.reader import PipeReader, Sound
from beatlight.audio.settings import STANDARD_INPUT
from beatlight.audio.source import Block, SourceStatus
from beatlight.errors import BeatlightError
from beatlight.retrying import ProblemLog

RETRY_S = 0.2
CLOSING_S = 0.4
PLAIN_FILE = (
    "this is a plain file, not a pipe, so its sound is old; stop the player, remove the file, "
    "make the pipe with mkfifo, and start the player again"
)

log = logging.getLogger(__name__)


def _sound(reader: PipeReader, raw_format: str) -> Iterator[Sound]:
    """Decodes what one writer sends. A header, if there is one, overrules `raw_format`."""
    head = reader.peek(12)
    log.debug("a writer has come to %s, and begins with %r", reader.name, head)
    if head.startswith(encoded.STARTS):
        return encoded.decode(reader)
    return raw.decode(reader, parse_format(raw_format))


def is_plain_file(path: str) -> bool:
    """Tells whether the path names an ordinary file, as /dev/stdin does not."""
    return path != STANDARD_INPUT and not path.startswith("/dev/") and os.path.isfile(path)


class Pipe:
    """A source that listens to a named pipe or to standard input.

    A player that starts before its pipe exists makes a plain file there. That is reported, and not
    played, unless `plays_files` is set.
    """

    def __init__(self, path: str, raw_format: str, plays_files: bool = False) -> None:
        self.finished = False
        self._path, self._raw_format, self._plays_files = path, raw_format, plays_files
        self._name = "standard input" if path == STANDARD_INPUT else path
        self._pacer, self._pacer_lock = Pacer(), threading.Lock()
        self._problems, self._failure = ProblemLog(log), ""
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._serve_writers, name="pipe", daemon=True)
        self._thread.start()

    def status(self) -> SourceStatus:
        return SourceStatus("pipe", self._name, self._failure or self._problems.problem)

    def read(self) -> list[Block]:
        with self._pacer_lock:
            if not self._thread.is_alive() and self._pacer.is_empty:
                if self._failure:
                    raise BeatlightError(self._failure)
                self.finished = True
            return self._pacer.take(timebase.now())

    def close(self) -> None:
        self._closed.set()
        self._thread.join(CLOSING_S)

    def _serve_writers(self) -> None:
        while self._serve_one() and not self._closed.wait(RETRY_S):
            pass

    def _serve_one(self) -> bool:
        """Listens to one writer until it goes, and tells whether another may come."""
        reader = None
        try:
            self._check_for_plain_file()
            reader = PipeReader(self._path, self._name, self._closed)
            with closing(reader), suppress(EOFError):
                self._play(_sound(reader, self._raw_format))
        except OSError as error:
            self._report(f"{error.strerror}; check the path", reader)
        except BeatlightError as error:
            self._report(str(error), reader)
        except Exception:
            log.exception("reading %s failed unexpectedly", self._name)
            self._report("it could not be read; start the player again", reader)
        return reader is None or reader.is_named

    def _check_for_plain_file(self) -> None:
        if not is_plain_file(self._path):
            return
        if not self._plays_files:
            raise BeatlightError(PLAIN_FILE)
        log.info("%s is a plain file, not a pipe, so it is played once from its start", self._name)

    def _report(self, cause: str, reader: PipeReader | None) -> None:
        """Logs a problem if another writer may come, and otherwise has `read` raise it."""
        problem = f"{self._name}: {cause}"
        if reader and not reader.is_named:
            self._failure = problem
        else:
            self._problems.note(problem, f"{problem} (waiting for it)")

    def _play(self, sounds: Iterator[Sound]) -> None:
        """Queues one writer's sound, and rests whenever the pacer says so."""
        with self._pacer_lock:
            self._pacer.begin_writer()
        for sound in sounds:
            self._problems.clear()
            with self._pacer_lock:
                rest_s = self._pacer.put(sound, timebase.now())
            if rest_s and self._closed.wait(rest_s):
                return
