"""Opens whatever `--input` names."""

import logging
import os
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from msgspec import structs

from beatlight.audio.demo import Demo
from beatlight.audio.file import AUDIO_SUFFIXES, AudioFile, Recording
from beatlight.audio.microphone import Microphone
from beatlight.audio.pipe import Pipe, is_plain_file
from beatlight.audio.pipe.reader import is_pipe
from beatlight.audio.playback import Playback
from beatlight.audio.portaudio import NoPortAudioError, WrongNameError
from beatlight.audio.settings import STANDARD_INPUT, AudioSettings
from beatlight.audio.source import Block, Source, SourceStatus
from beatlight.errors import BeatlightError, UsageError

DEMO = "demo"
OPENING_S = 10.0

log = logging.getLogger(__name__)


def open_recording(name: str) -> Recording:
    return Demo() if name == DEMO else AudioFile(Path(name))


def is_recording(name: str) -> bool:
    """Tells whether `--input` names the demo or a file, and not a microphone."""
    looks_like_path = Path(name).suffix.lower() in AUDIO_SUFFIXES or name.startswith(("/", "."))
    return name == DEMO or looks_like_path or os.path.isfile(name)


class Input(NamedTuple):
    """Holds the values of `--input` and `--raw`, and works out what kind of input they name."""

    name: str | None = None
    raw: str | None = None

    @property
    def is_pipe(self) -> bool:
        """Tells whether it is read as a pipe. With --raw, any path is, even a missing one."""
        name = self.name
        return bool(name and (self.raw or name == STANDARD_INPUT or is_pipe(name)))

    @property
    def recording(self) -> str | None:
        """The name of the file or demo to play, or None if the input is live."""
        return self.name if self.name and not self.is_pipe and is_recording(self.name) else None

    def over(self, settings: AudioSettings) -> AudioSettings:
        """Returns the audio settings with these options laid over them."""
        settings = structs.replace(settings, raw=self.raw or settings.raw)
        if self.is_pipe:
            return structs.replace(settings, pipe=self.name)
        if self.name and not self.recording:
            return structs.replace(settings, device=self.name, pipe=None)
        return settings


class LiveSource:
    """A source that listens to a device or a pipe, and swaps them when the settings change."""

    def __init__(self, settings: AudioSettings, first: Microphone | Pipe) -> None:
        self._settings, self._source = settings, first

    @property
    def finished(self) -> bool:
        return self._source.finished

    def status(self) -> SourceStatus:
        return self._source.status()

    def read(self) -> list[Block]:
        return self._source.read()

    def switch(self, settings: AudioSettings) -> None:
        before, self._settings = self._settings, settings
        if isinstance(self._source, Microphone) and not settings.pipe:
            self._source.switch(settings)
        elif (settings.pipe, settings.raw) != (before.pipe, before.raw):
            self._source.close()
            pipe = settings.pipe
            self._source = Pipe(pipe, settings.raw) if pipe else Microphone(settings)

    def close(self) -> None:
        self._source.close()


def _play(name: str) -> Playback:
    try:
        return Playback(open_recording(name))
    except BeatlightError as error:
        if Path(name).suffix.lower() in AUDIO_SUFFIXES or not is_plain_file(name):
            raise
        advice = "if it was meant to be a pipe, remove this plain file and make one with mkfifo"
        raise BeatlightError(f"{error}; {advice}") from None


def open_source(
    settings: AudioSettings,
    named: Input,
    simulating: bool,
    give_up: Callable[[], bool] = lambda: False,
) -> Source:
    """Opens the source that the options and the settings name.

    A real show waits for a missing microphone. A simulated one has someone watching, so it plays
    the demo instead, or raises if the microphone was asked for by name.
    """
    if named.recording:
        return _play(named.recording)
    if settings.pipe:
        return LiveSource(settings, Pipe(settings.pipe, settings.raw, plays_files=named.is_pipe))
    if not simulating:
        fatal: tuple[type[BeatlightError], ...] = (NoPortAudioError, UsageError)
        if named.name:
            fatal += (WrongNameError,)
        return LiveSource(settings, Microphone(settings, fatal))
    microphone = Microphone(settings, (BeatlightError,))
    problem = microphone.first_problem(OPENING_S, give_up)
    if problem is None:
        return LiveSource(settings, microphone)
    microphone.close()
    if settings.device:
        raise problem
    log.warning("playing the demo, because %s", problem)
    return Playback(Demo())
