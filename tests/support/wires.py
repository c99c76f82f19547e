"""A pseudo-terminal that stands for a serial port, and can be unplugged."""

import os
import select
import threading
import time
from contextlib import suppress


class SerialReceiver:
    """`path` is a link, as those in /dev/serial/by-id are. `chunks` are timed as they arrive."""

    def __init__(self, path):
        self.path, self.chunks, self._thread = path, [], None

    @property
    def data(self):
        return b"".join(chunk for _, chunk in list(self.chunks))

    def plug_in(self):
        self.chunks, self._stopping = [], threading.Event()
        self.descriptor, self._held = self._make_device()  # held, or a read fails with no writer
        self._thread = threading.Thread(target=self._read, daemon=True)
        self._thread.start()

    def unplug(self):
        if self._thread:
            self.path.unlink()
            self._stopping.set()
            self._thread.join()
            self._thread = None
            os.close(self.descriptor)
            os.close(self._held)

    def _make_device(self):
        reading, writing = os.openpty()
        self.path.symlink_to(os.ttyname(writing))
        return reading, writing

    def _read(self):
        with suppress(OSError):
            while not self._stopping.is_set():
                if select.select([self.descriptor], [], [], 0.05)[0]:
                    self.chunks.append((time.monotonic(), os.read(self.descriptor, 4096)))

    def __enter__(self):
        self.plug_in()
        return self

    def __exit__(self, *_):
        self.unplug()


class PipeReceiver(SerialReceiver):
    """A cable for timing: a named pipe, which has none of a pseudo-terminal's own delays.

    A terminal's bytes are passed on by a thread of the kernel, which may run on any core.
    """

    def _make_device(self):
        os.mkfifo(self.path)
        return os.open(self.path, os.O_RDONLY | os.O_NONBLOCK), os.open(self.path, os.O_WRONLY)
