"""A show with its controls, on a thread of the test, whose lights only keep their frames."""

import threading
from contextlib import contextmanager

from beatlight.audio.source import SourceStatus
from beatlight.config.files import SettingsFile
from beatlight.control.controls import Controls
from beatlight.errors import UsageError
from beatlight.show.loop import Show
from tests.support import wait_for
from tests.support.recording import RecordingStrip

BUFFER_LEDS = 160


class NoSound:
    finished = False

    def status(self):
        return SourceStatus("file", "nothing")

    def read(self):
        return []

    def switch(self, settings):
        pass

    def close(self):
        pass


class SmallBuffer(RecordingStrip):
    def open(self):
        if self.leds > BUFFER_LEDS:
            raise UsageError("too many for the buffer")


@contextmanager
def running(path, make=lambda _, strip: SmallBuffer(strip)):
    """Gives the show and its controls."""
    settings = SettingsFile(path)
    show = Show(settings.load(), lambda _: NoSound(), make)
    show.observers.append(controls := Controls(show, settings))
    controls.attend()
    thread = threading.Thread(target=show.run, args=(120,))
    thread.start()
    try:
        wait_for(controls.showing)
        yield show, controls
        assert thread.is_alive()
    finally:
        show.stop()
        thread.join()
