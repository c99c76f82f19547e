"""A DDP receiver on the loopback address."""

import socket
import threading
import time
from contextlib import suppress

import numpy as np


class DdpReceiver:
    def __init__(self, port=0):
        self._socket = socket.socket(type=socket.SOCK_DGRAM)
        self._socket.bind(("127.0.0.1", port))
        self._socket.settimeout(0.05)
        self.port = self._socket.getsockname()[1]
        self.output = {"type": "ddp", "host": "127.0.0.1", "port": self.port}
        self.packets, self.frames, self.times = [], [], []
        self._open = True
        self._thread = threading.Thread(target=self._receive, daemon=True)
        self._thread.start()

    def _receive(self):
        data = bytearray()
        while self._open:
            with suppress(TimeoutError):
                packet = self._socket.recv(2048)
                self.packets.append(packet)
                offset = int.from_bytes(packet[4:8])
                data[offset:] = packet[10:]
                if packet[0] & 1:
                    channels = 4 if packet[2] == 0x1B else 3
                    self.times.append(time.monotonic())
                    self.frames.append(np.array(data, np.uint8).reshape(-1, channels))

    def since(self, moment):
        """Arrival times and frames after a moment of `time.monotonic()`."""
        count = len(self.frames)
        first = np.searchsorted(self.times[:count], moment)
        return np.array(self.times[first:count]), np.array(self.frames[first:count])

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._open = False
        self._thread.join()
        self._socket.close()


def waves(times, frames):
    """For each wave: when its crest was at the first LED, and its seconds to reach the last."""
    light = frames.sum(axis=2).astype(float) ** 2
    crests = light @ np.linspace(0, 1, light.shape[1]) / (light.sum(axis=1) + 1e-9)
    inside = np.flatnonzero(
        (crests > 0.2) & (crests < 0.8) & (light.max(axis=1) > 0.1 * light.max())
    )
    runs = [
        run for run in np.split(inside, np.flatnonzero(np.diff(inside) > 1) + 1) if len(run) > 8
    ]
    fits = np.array([np.polyfit(crests[run], times[run], 1) for run in runs]).reshape(-1, 2)
    return fits[:, 1], fits[:, 0]
