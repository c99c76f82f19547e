"""Opens whatever `--input` names."""

import logging
import os
from collections.abc import Callable
from pathlib import Path

from msgspec import structs

from beatlight.audio.demo import Demo
from beatlight.audio.file import AUDIO_SUFFIXES, AudioFile, Recording
from beatlight.audio.microphone import Microphone
from beatlight.audio.playback import Playback
from beatlight.audio.portaudio import NoPortAudioError, WrongNameError
from beatlight.audio.settings import AudioSettings
from beatlight.audio.source import Source
from beatlight.errors import BeatlightError, UsageError

DEMO = "demo"
OPENING_S = 10.0

log = logging.getLogger(__name__)


def open_recording(name: str) -> Recording:
    return Demo() if name == DEMO else AudioFile(Path(name))


def is_recording(name: str) -> bool:
    looks_like_path = Path(name).suffix.lower() in AUDIO_SUFFIXES or name.startswith(("/", "."))
    return name == DEMO or looks_like_path or os.path.isfile(name)


def open_source(
    settings: AudioSettings,
    named: str | None,
    simulating: bool,
    give_up: Callable[[], bool] = lambda: False,
) -> Source:
    """Unattended, a missing microphone is waited for. With someone watching, they are told."""
    if named and is_recording(named):
        return Playback(open_recording(named))
    if named:
        settings = structs.replace(settings, device=named)
    if not simulating:
        fatal = (NoPortAudioError, UsageError)
        return Microphone(settings, (*fatal, WrongNameError) if named else fatal)
    microphone = Microphone(settings, (BeatlightError,))
    problem = microphone.first_problem(OPENING_S, give_up)
    if problem is None:
        return microphone
    microphone.close()
    if settings.device:
        raise problem
    log.warning("playing the demo, because %s", problem)
    return Playback(Demo())
